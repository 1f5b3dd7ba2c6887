#include "support/numeric_fits.h"

#include <cmath>

#include "cuda/cuda.h"
#include "math/random.h"
#include "numeric/kmeans.h"
#include "numeric/pca.h"
#include "numeric/regression.h"
#include "support/workers.h"

namespace kindling::testing {

Table blobs(int64_t rows, int64_t columns, uint64_t seed) {
  const RandomKey key(seed);
  Table table;
  table.columns = columns;
  table.categorical.resize(columns);
  for (int64_t row = 0; row < rows; ++row) {
    const RandomKey own = key.with(0).with(row);
    const RandomKey center = key.with(1).with(own.below(columns, 5));
    float label = own.uniform(columns + 1);
    for (int64_t column = 0; column < columns; ++column) {
      const float value = 2 * center.uniform(column) + own.uniform(column);
      table.values.push_back(std::ldexp(value, static_cast<int>(column % 5 * 2 - 4)));
      label += value * static_cast<float>(column % 3 - 1);
    }
    table.labels.push_back(label);
    const int exponent = static_cast<int>(own.below(columns + 2, 11));
    table.weights.push_back(row % 13 == 5 ? 0 : std::ldexp(1.3F, exponent - 5));
  }
  return table;
}

void with_fit(const Table& table, KindlingDistance distance, const Context& context,
              const Placement& placement, const std::function<void(const numeric::Fit&)>& body) {
  const Input input = table.input();
  const numeric::Table rows(input.source(), input.targets(), distance);
  const std::unique_ptr<numeric::Backend> backend =
      placement.device.kind == KINDLING_DEVICE_KIND_CPU
          ? numeric::make_cpu_backend(rows, context, placement.held_bytes)
          : cuda::make_numeric_backend(placement.device.ordinal, rows, context);
  body({rows, *backend, context, [] {}});
}

void with_fit(const Table& table, const std::function<void(const numeric::Fit&)>& body) {
  run_alone([&](const Context& context) {
    with_fit(table, KINDLING_DISTANCE_EUCLIDEAN, context, {}, body);
  });
}

std::string bytes_of_fits(const Table& table, const Context& context, const Placement& placement) {
  std::string bytes;
  for (const KindlingKMeansOptions& options : std::vector<KindlingKMeansOptions>{
           {11, 4, 0, 1, KINDLING_CLUSTER_START_PARALLEL, 2, KINDLING_DISTANCE_EUCLIDEAN},
           {3, 3, 0, 2, KINDLING_CLUSTER_START_RANDOM, 2, KINDLING_DISTANCE_COSINE}}) {
    with_fit(table, options.distance, context, placement, [&](const numeric::Fit& fit) {
      const numeric::Clusters clusters = numeric::fit_clusters(fit, options);
      bytes += bytes_of_values(clusters.centers.values()) + bytes_of_values(clusters.sizes) +
               bytes_of_values<double>({clusters.summary.cost});
    });
  }
  with_fit(table, KINDLING_DISTANCE_EUCLIDEAN, context, placement, [&](const numeric::Fit& fit) {
    const numeric::Components components = numeric::fit_components(fit, 2);
    bytes += bytes_of_values(components.directions.values()) + bytes_of_values(components.means) +
             bytes_of_values(components.explained_variance);
    for (const double penalty : {0.0, 0.1}) {
      const numeric::Regression regression =
          numeric::fit_regression(fit, {penalty, 0.5, 1, 1, 100, 1e-9});
      bytes +=
          bytes_of_values(regression.coefficients) +
          bytes_of_values<double>({regression.summary.intercept, regression.summary.r_squared});
    }
  });
  return bytes;
}

}  // namespace kindling::testing
