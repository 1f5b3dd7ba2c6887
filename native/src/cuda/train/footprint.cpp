#include "cuda/train/footprint.h"

#include <cmath>

#include "common/error.h"
#include "cuda/train/histograms.h"

namespace kindling::cuda {
namespace {

// For the chunks on their way, and the spare room of the scratch pools.
constexpr int64_t staging_bytes = int64_t{64} << 20;

// The sorts and the arrays by rank, with sampled pairs.
constexpr int64_t ranking_row_bytes = 112;

// The costliest metric is ams, or that of queries.
constexpr int64_t scoring_row_bytes = 56;

int64_t target_row_bytes(const Targets& targets) {
  return int64_t{4} *
         (targets.label_width + targets.base_margin_width + (targets.weights.empty() ? 0 : 1));
}

}  // namespace

Footprint Footprint::of(const TrainingJob& job, int64_t code_bytes, int64_t slots) {
  const Targets& targets = job.training.targets();
  const int64_t outputs = job.shape.outputs;
  const int64_t leaf_size = job.shape.leaf_size;

  // Two row numbers, then a margin and two derivatives an output, and a tree's integers.
  int64_t row_bytes = target_row_bytes(targets) + 8 + 12 * outputs + 16 * leaf_size;
  if (job.objective.ranking() != nullptr) row_bytes += ranking_row_bytes;
  if (job.objective.robust_fit() != nullptr) row_bytes += 4 * outputs + 4;

  // It may have a weight and base margins where the training rows have none.
  const int64_t validation_row_bytes =
      4 * (targets.label_width + 1) + 12 * outputs + scoring_row_bytes;

  // Kept and staged, and with vector leaves the search's running sums.
  const int64_t histograms =
      (leaf_size > 1 ? 3 : 2) * int64_t{Histograms::useful_capacity(job.shape, slots)};
  return {code_bytes + targets.rows * row_bytes + job.validation_rows * validation_row_bytes,
          histograms * leaf_size * slots * int64_t{sizeof(GradientSum)} + staging_bytes};
}

void Footprint::refuse(const Device& device, int64_t free_bytes, int32_t workers) const {
  const std::string shortage = concatenate("GPU ", device.ordinal, " has ", free_bytes,
                                           " bytes free, but this training needs ", total(), ". ");
  if (free_bytes <= fixed) {
    fail(KINDLING_STATUS_OUT_OF_MEMORY, shortage,
         "No number of workers would do, since each needs ", fixed,
         " bytes before any row. Free the GPU's memory, lower max_bin, or train on the CPU.");
  }
  const double shares = static_cast<double>(for_rows) / static_cast<double>(free_bytes - fixed);
  fail(KINDLING_STATUS_OUT_OF_MEMORY, shortage, "Share the rows among ",
       static_cast<int64_t>(std::ceil(shares * workers)),
       " workers, each with a GPU that has as much free, or train on the CPU.");
}

}  // namespace kindling::cuda
