#include <cmath>
#include <vector>

#include "api/dataset_handle.h"
#include "api/guard.h"
#include "common/thread_pool.h"
#include "metric/metric.h"

using namespace kindling;

KindlingStatus kindling_dataset_score(const KindlingDataset* dataset,
                                      const KindlingObjective* objective,
                                      const KindlingMetric* metric, const float* margins,
                                      int64_t margin_count, int32_t threads, double* score) {
  return guard([&] {
    const Targets& targets = dereference(dataset, "data set").dataset->targets();
    const int32_t outputs = dereference(objective, "objective").output_count;
    double& result = dereference(score, "score");
    require(outputs >= 1 && margin_count == targets.rows * outputs, "There are ", margin_count,
            " margins, but the data has ", targets.rows, " rows and the objective has ", outputs,
            " outputs.");
    require(margins != nullptr || margin_count == 0, "The margins are null.");
    for (int64_t index = 0; index < margin_count; ++index) {
      if (std::isnan(margins[index])) fail_at(index / outputs, -1, "The margin is NaN.");
    }

    std::vector<float> storage(margin_count);
    const Planes<float> planes{storage.data(), targets.rows, outputs};
    copy_to_planes(margins, planes);
    ThreadPool pool(threads);
    SingleProcess communicator;
    const Context context{pool, communicator,
                          resolve_instruction_set(KINDLING_INSTRUCTION_SET_AUTOMATIC)};
    result = kindling::score(dereference(metric, "metric"), *objective, targets, planes, context);
  });
}
