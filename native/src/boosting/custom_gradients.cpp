#include "boosting/custom_gradients.h"

#include <cmath>

#include "common/error.h"

namespace kindling {

void ask_for_gradients(const GradientFunction& function, const Targets& targets, Backend& backend) {
  const Planes<const float> margins = backend.margins().scorer().on_host();
  std::vector<float> by_row(margins.size());
  std::vector<float> gradients(margins.size());
  std::vector<float> hessians(margins.size());
  copy_to_rows(margins, by_row.data());
  function(by_row, gradients.data(), hessians.data());

  const auto to_planes = [&](std::vector<float>& values, const char* name) {
    for (int64_t index = 0; index < margins.size(); ++index) {
      // The cuts ignore rows of weight zero, so the trees must too.
      if (targets.weight(index / margins.count) == 0) values[index] = 0;
      if (std::isfinite(values[index])) continue;
      fail_at(index / margins.count, -1, "The custom objective gave a ", name, " of ",
              values[index], ".");
    }
    values.swap(by_row);
    const Planes<float> planes{values.data(), margins.rows, margins.count};
    copy_to_planes(by_row.data(), planes);
    return planes;
  };
  const Planes<float> gradient_planes = to_planes(gradients, "gradient");
  backend.set_gradients(gradient_planes, to_planes(hessians, "hessian"));
}

}  // namespace kindling
