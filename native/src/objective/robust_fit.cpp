#include "objective/robust_fit.h"

#include "objective/group_quantiles.h"

namespace kindling {
namespace {

// One step of reweighted least squares, which never raises the pseudo-Huber loss. It starts at the
// median while that is far, and then at zero, so that boosting comes to rest at the true minimum.
void step_to_huber_minimum(const GroupedResiduals& residuals, float slope, Span<float> medians) {
  std::vector<uint32_t> starts;
  for (float& median : medians) {
    median = math::abs(median) > math::abs(slope) ? median : 0;
    starts.push_back(math::to_sort_key(median));
  }
  const std::vector<int64_t> words = residuals.reduce(HuberSums{{slope}}, starts);
  const auto sum = [&](int64_t index) {
    return ExactSum(&words[index * ExactSum::word_count]).value();
  };
  for (int64_t group = 0; group < medians.size(); ++group) {
    const double weight = sum(2 * group + 1);
    if (weight > 0) medians[group] += static_cast<float>(sum(2 * group) / weight);
  }
}

}  // namespace

std::vector<float> RobustFit::steps(const GroupedResiduals& residuals, int32_t output) const {
  std::vector<float> steps = group_quantiles(residuals, alphas_.empty() ? 0.5F : alphas_[output]);
  if (slope_ != 0) step_to_huber_minimum(residuals, slope_, steps);
  return steps;
}

}  // namespace kindling
