#include "objective/loss_units.h"

#include <algorithm>

#include "math/scalar.h"
#include "objective/intercept.h"
#include "objective/row_sums.h"

namespace kindling {

double small_unit(double size) { return size > 0 && size < 0.1 ? size : 1; }

double weight_unit(const Targets& targets, const Context& context) {
  const int64_t rows = context.communicator.reduce(targets.weighted_rows(), Reduction::sum);
  return rows == 0 ? 1 : small_unit(total_weight(targets, context) / static_cast<double>(rows));
}

LossUnits quantile_units(Span<const float> alphas, const Targets& targets, const Context& context) {
  const double unit = weight_unit(targets, context);
  const double rows = total_weight(targets, context) / unit;
  const double tail = std::max(0.25F, std::min(alphas[0], 1 - alphas[alphas.size() - 1]));
  return {unit, 1, std::max(1.0, std::floor(std::min(10 / tail, rows / 50)))};
}

double spread_unit(const Targets& targets, int32_t planes, const Context& context) {
  const Planes<const float> labels = targets.label_planes();
  const std::vector<float> means = label_means(targets, planes, context);
  const auto squared_deviation = [=, centres = means.data()](int32_t plane, int64_t row) {
    return math::square(static_cast<double>(labels[plane][row]) - centres[plane]);
  };
  double unit = 1;
  for (const double variance : weighted_means(targets, planes, context, squared_deviation)) {
    unit = std::min(unit, small_unit(math::sqrt(variance)));
  }
  return unit;
}

double positive_label_unit(const Targets& targets, int32_t planes, const Context& context) {
  const Planes<const float> labels = targets.label_planes();
  const std::vector<float> means = label_means(targets, planes, context);
  const std::vector<double> shares = weighted_means(
      targets, planes, context,
      [=](int32_t plane, int64_t row) { return labels[plane][row] > 0 ? 1.0 : 0.0; });
  double unit = 1;
  for (int32_t plane = 0; plane < planes; ++plane) {
    if (shares[plane] > 0) unit = std::min(unit, small_unit(means[plane] / shares[plane]));
  }
  return unit;
}

}  // namespace kindling
