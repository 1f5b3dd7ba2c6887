#include "api/backends.h"
#include "api/dataset_handle.h"
#include "api/guard.h"
#include "common/callback_communicator.h"
#include "common/thread_pool.h"
#include "numeric/checked_source.h"
#include "numeric/kmeans.h"
#include "numeric/pca.h"
#include "numeric/regression.h"

using namespace kindling;

namespace {

void run_fit(const KindlingNumericFit* description, KindlingDistance distance,
             FunctionView<void(const numeric::Fit&)> body) {
  const KindlingNumericFit& fit = dereference(description, "fit");
  const std::shared_ptr<Dataset> dataset = dereference(fit.input.dataset, "data set").dataset;
  const numeric::CheckedSource rows(fit.input.reader, fit.input.reader_context,
                                    dataset->targets().rows, dataset->columns());
  const numeric::Table table(rows.source(), dataset->targets(), distance);
  ThreadPool pool(fit.threads);
  CallbackCommunicator communicator(fit.communicator);
  const Context context{pool, communicator, resolve_instruction_set(fit.instruction_set)};
  const auto poll = [&] {
    if (fit.stop_check != nullptr && fit.stop_check(fit.stop_context) != 0) {
      fail(KINDLING_STATUS_STOPPED, "The fit was stopped.");
    }
  };
  body({table, *choose_numeric_backend(fit.device, table, context), context, poll});
}

KindlingRead read_one_batch(void* context, int64_t index, KindlingBatch* batch) {
  *batch = *static_cast<const KindlingBatch*>(context);
  return index == 0 ? KINDLING_READ_BATCH : KINDLING_READ_END;
}

void run_transform(const KindlingNumericTransform* description, KindlingDistance distance,
                   const void* output,
                   FunctionView<void(numeric::Backend&, int64_t columns)> body) {
  const KindlingNumericTransform& transform = dereference(description, "transform");
  KindlingBatch batch = dereference(transform.batch, "batch");
  require(batch.row_count >= 0, "A batch cannot have ", batch.row_count, " rows.");
  require(output != nullptr || batch.row_count == 0, "The output is null.");
  const numeric::CheckedSource rows(read_one_batch, &batch, batch.row_count, batch.column_count);
  const Targets targets;
  const numeric::Table table(rows.source(), targets, distance);
  constexpr int64_t rows_worth_a_thread = 4096;
  ThreadPool pool(static_cast<int32_t>(
      std::min<int64_t>(transform.threads, 1 + batch.row_count / rows_worth_a_thread)));
  SingleProcess communicator;
  const Context context{pool, communicator, resolve_instruction_set(transform.instruction_set)};
  body(*choose_numeric_backend(transform.device, table, context), batch.column_count);
}

template <typename T>
void copy_out(const std::vector<T>& values, T* output) {
  std::copy(values.begin(), values.end(), output);
}

}  // namespace

KindlingStatus kindling_fit_k_means(const KindlingNumericFit* fit,
                                    const KindlingKMeansOptions* options, double* centers,
                                    int64_t* sizes, KindlingKMeansSummary* summary) {
  return guard([&] {
    require(centers != nullptr && sizes != nullptr && summary != nullptr, "A result is null.");
    run_fit(fit, dereference(options, "options").distance, [&](const numeric::Fit& opened) {
      const numeric::Clusters clusters = numeric::fit_clusters(opened, *options);
      copy_out(clusters.centers.values(), centers);
      copy_out(clusters.sizes, sizes);
      *summary = clusters.summary;
    });
  });
}

KindlingStatus kindling_assign_clusters(const KindlingNumericTransform* transform,
                                        const double* centers, int32_t cluster_count,
                                        KindlingDistance distance, int32_t* clusters) {
  return guard([&] {
    require(centers != nullptr && cluster_count >= 1, "There are no centres.");
    run_transform(transform, distance, clusters, [&](numeric::Backend& backend, int64_t columns) {
      numeric::Matrix matrix(cluster_count, columns);
      std::copy_n(centers, cluster_count * columns, matrix[0]);
      backend.assign(matrix, clusters);
    });
  });
}

KindlingStatus kindling_fit_pca(const KindlingNumericFit* fit, int32_t count, double* components,
                                double* explained_variance, double* means) {
  return guard([&] {
    require(components != nullptr && explained_variance != nullptr && means != nullptr,
            "A result is null.");
    run_fit(fit, KINDLING_DISTANCE_EUCLIDEAN, [&](const numeric::Fit& opened) {
      const numeric::Components found = numeric::fit_components(opened, count);
      copy_out(found.directions.values(), components);
      copy_out(found.explained_variance, explained_variance);
      copy_out(found.means, means);
    });
  });
}

KindlingStatus kindling_fit_linear_regression(const KindlingNumericFit* fit,
                                              const KindlingLinearRegressionOptions* options,
                                              double* coefficients,
                                              KindlingLinearRegressionSummary* summary) {
  return guard([&] {
    require(coefficients != nullptr && summary != nullptr, "A result is null.");
    run_fit(fit, KINDLING_DISTANCE_EUCLIDEAN, [&](const numeric::Fit& opened) {
      const numeric::Regression regression =
          numeric::fit_regression(opened, dereference(options, "options"));
      copy_out(regression.coefficients, coefficients);
      *summary = regression.summary;
    });
  });
}

KindlingStatus kindling_project(const KindlingNumericTransform* transform,
                                const KindlingProjection* projection, double* output) {
  return guard([&] {
    KindlingProjection complete = dereference(projection, "projection");
    require(complete.directions != nullptr && complete.output_count >= 1,
            "There are no directions.");
    run_transform(transform, KINDLING_DISTANCE_EUCLIDEAN, output,
                  [&](numeric::Backend& backend, int64_t columns) {
                    const std::vector<double> zeros(complete.origin == nullptr ? columns : 0);
                    if (complete.origin == nullptr) complete.origin = zeros.data();
                    backend.project(complete, output);
                  });
  });
}
