#include "objective/labels.h"

#include <cmath>

#include "common/error.h"
#include "common/span.h"

namespace kindling {
namespace {

void check_width(const Targets& targets, int32_t width, const char* user, const char* meaning) {
  if (targets.rows == 0 || targets.label_width == width) return;
  fail_at(-1, -1, user, " needs ", width, width == 1 ? " label" : " labels", " a row", meaning,
          ", but the data has ", targets.label_width, ".");
}

// Metrics check the labels every round, so this loop has no branch and vectorises.
bool contains_all(const LabelDomain& domain, Span<const float> labels) {
  // Adding 2^23 rounds a smaller number to a whole one, and a larger one is whole already.
  const float whole_from = domain.whole ? 0x1p23F : -INFINITY;
  int32_t outside = 0;
  for (const float label : labels) {
    const int32_t fraction = (label < whole_from) & (label + 0x1p23F - 0x1p23F != label);
    outside |= (label < domain.lowest) | (label > domain.highest) | fraction;
  }
  return outside == 0;
}

}  // namespace

LabelDomain LabelDomain::classes(int32_t count) {
  return {0, static_cast<float>(count - 1), true,
          concatenate("whole numbers from 0 to ", count - 1, " (num_class is ", count, ")")};
}

void check_labels(const Targets& targets, int32_t width, const LabelDomain& domain,
                  const char* user) {
  check_width(targets, width, user, "");
  if (contains_all(domain, targets.labels)) return;
  const Planes<const float> labels = targets.label_planes();
  for (int64_t row = 0; row < labels.rows; ++row) {
    for (int32_t plane = 0; plane < labels.count; ++plane) {
      if (contains_all(domain, {&labels[plane][row], 1})) continue;
      fail_at(row, -1, "The label is ", labels[plane][row], ", but ", user, " needs ",
              domain.description, ".");
    }
  }
}

void check_time_bounds(const Targets& targets, const char* user) {
  check_width(targets, 2, user, " (the lower and upper bounds of the time)");
  for (int64_t row = 0; row < targets.rows; ++row) {
    const float lower = targets.label_planes()[0][row];
    const float upper = targets.label_planes()[1][row];
    if (lower < 0 || std::isinf(lower)) {
      fail_at(row, -1, "The label's lower bound is ", lower, ", but ", user,
              " needs a finite one of 0 or more.");
    }
    if (upper <= 0 || upper < lower) {
      fail_at(row, -1, "The label's bounds are ", lower, " and ", upper, ", but ", user,
              " needs an upper bound that is above 0 and not below the lower.");
    }
  }
}

}  // namespace kindling
