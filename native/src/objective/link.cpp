#include "objective/link.h"

#include <algorithm>
#include <array>
#include <cfloat>

#include "common/error.h"
#include "math/special.h"

namespace kindling {
namespace {

constexpr float least_probability = 1e-6F;

float clamp_probability(float probability) {
  return math::clamp(probability, least_probability, 1 - least_probability);
}

template <Transform Kind>
void transform_each(Span<float> margins, InstructionSet set) {
  run_vectorised(set, [=] {
    for (float& margin : margins) margin = transform_margin(Kind, margin);
  });
}

// transform_row's steps, each as a loop along a plane. The rows are taken a few at a time.
void to_probabilities(Planes<float> planes, int64_t begin, int64_t end) {
  constexpr int64_t most_rows = 256;
  for (int64_t first = begin; first < end; first += most_rows) {
    const int64_t count = std::min(most_rows, end - first);
    std::array<float, most_rows> largest;
    std::array<double, most_rows> totals{};
    const auto for_each_number = [&](const auto& visit) {
      for (int32_t output = 0; output < planes.count; ++output) {
        float* numbers = planes[output] + first;
        for (int64_t row = 0; row < count; ++row) visit(row, numbers[row]);
      }
    };
    std::copy_n(planes[0] + first, count, largest.begin());
    for_each_number(
        [&](int64_t row, float margin) { largest[row] = math::max(largest[row], margin); });
    for_each_number([&](int64_t row, float& number) {
      number = math::exp(number - largest[row]);
      totals[row] += number;
    });
    for_each_number([&](int64_t row, float& odds) {
      odds = math::canonical(odds / static_cast<float>(totals[row]));
    });
  }
}

float to_margin(Link link, float score, const char* user) {
  const auto expect = [&](bool condition, const char* domain) {
    require(condition, "base_score is ", score, ", but ", user, " needs ", domain, ".");
  };
  expect(math::is_finite(score), "a finite one");
  switch (link) {
    case Link::logit:
      expect(score >= 0 && score <= 1, "a probability from 0 to 1");
      return -math::log(1 / clamp_probability(score) - 1);
    case Link::log:
      expect(score > 0, "one above 0");
      return math::log(score);
    case Link::log_of_count:
      expect(score >= 0, "one of 0 or more");
      return math::log(math::max(score, FLT_MIN));
    default:
      return score;
  }
}

}  // namespace

Transform inverse_of(Link link) {
  switch (link) {
    case Link::logit:
      return Transform::sigmoid;
    case Link::log:
    case Link::log_of_count:
      return Transform::exponential;
    case Link::step:
      return Transform::step;
    default:
      return Transform::identity;
  }
}

void transform_rows(Transform transform, float* margins, int64_t rows, int32_t outputs,
                    InstructionSet set) {
  const Span<float> all(margins, rows * outputs);
  const auto row_at = [=](int64_t row) { return RowNumbers{margins + row * outputs, 1, outputs}; };
  switch (transform) {
    case Transform::identity:
      return;
    case Transform::sigmoid:
      return transform_each<Transform::sigmoid>(all, set);
    case Transform::exponential:
      return transform_each<Transform::exponential>(all, set);
    case Transform::step:
      return transform_each<Transform::step>(all, set);
    case Transform::probabilities:
      // The exponentials of all rows are taken in one loop, which vectorises however few the
      // classes.
      for (int64_t row = 0; row < rows; ++row) subtract_largest(row_at(row));
      transform_each<Transform::exponential>(all, set);
      for (int64_t row = 0; row < rows; ++row) divide_by_total(row_at(row));
      return;
    default:
      for (int64_t row = 0; row < rows; ++row) {
        transform_row(transform, row_at(row));
        if (transform == Transform::likeliest_class) margins[row] = row_at(row)[0];
      }
  }
}

void transform_planes(Transform transform, Planes<const float> margins, Planes<float> values,
                      int64_t begin, int64_t end, InstructionSet set) {
  for (int32_t output = 0; output < margins.count; ++output) {
    std::copy(margins[output] + begin, margins[output] + end, values[output] + begin);
  }
  switch (transform) {
    case Transform::identity:
    case Transform::sigmoid:
    case Transform::exponential:
    case Transform::step:
      for (int32_t output = 0; output < values.count; ++output) {
        transform_rows(transform, values[output] + begin, end - begin, 1, set);
      }
      return;
    case Transform::probabilities:
      return run_vectorised(set, [=] { to_probabilities(values, begin, end); });
    default:
      for (int64_t row = begin; row < end; ++row) {
        transform_row(transform, {values.data + row, values.rows, values.count});
      }
  }
}

std::vector<float> apply_link(Link link, Span<const float> base_scores, const char* user) {
  std::vector<float> margins;
  for (const float score : base_scores) margins.push_back(to_margin(link, score, user));
  return margins;
}

std::vector<float> to_base_scores(Link link, std::vector<float> estimates) {
  for (float& score : estimates) {
    // An estimate is NaN if no row has any weight.
    score = std::isnan(score) ? 0 : math::clamp(score, -FLT_MAX, FLT_MAX);
    if (link == Link::logit) score = clamp_probability(score);
    if ((link == Link::log || link == Link::log_of_count) && score == 0) score = least_probability;
  }
  return estimates;
}

}  // namespace kindling
