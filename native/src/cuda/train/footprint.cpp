#include "cuda/train/footprint.h"

#include <cmath>

#include "common/error.h"
#include "cuda/score/device_margins.h"
#include "cuda/train/histograms.h"

namespace kindling::cuda {
namespace {

// For the chunks on their way, and the spare room of the scratch pools.
constexpr int64_t staging_bytes = int64_t{64} << 20;

// The sorts and the arrays by rank, with sampled pairs.
constexpr int64_t ranking_row_bytes = 112;

// Kept and staged, and twice the search's scratch memory, whose pool holds the old as it grows.
int64_t histogram_bytes(const BackendShape& shape, const Cuts& cuts) {
  int64_t categories = 0;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    if (cuts.is_categorical(feature)) categories += cuts.bin_count(feature);
  }
  const int64_t sums = int64_t{shape.leaf_size} * cuts.slot_count() * int64_t{sizeof(GradientSum)};
  const int64_t scratch = categories * int64_t{sizeof(uint64_t)} + (shape.leaf_size > 1 ? sums : 0);
  return Histograms::useful_capacity(shape, cuts.slot_count()) * 2 * (sums + scratch);
}

}  // namespace

Footprint Footprint::of(const TrainingJob& job, int64_t code_bytes, const Cuts* cuts) {
  const Targets& targets = job.training.targets();
  const int64_t outputs = job.shape.outputs;
  const int64_t leaf_size = job.shape.leaf_size;

  // Two row numbers, two derivatives an output, and a tree's integers.
  int64_t row_bytes =
      DeviceMargins::row_bytes(targets, job.shape.outputs) + 8 + 8 * outputs + 16 * leaf_size;
  if (job.objective.ranking() != nullptr) row_bytes += ranking_row_bytes;
  if (job.objective.robust_fit() != nullptr) row_bytes += 4 * outputs + 4;
  return {code_bytes + targets.rows * row_bytes,
          staging_bytes + (cuts != nullptr ? histogram_bytes(job.shape, *cuts) : 0),
          cuts == nullptr};
}

void Footprint::refuse(const Device& device, int64_t free_bytes, int32_t workers) const {
  const char* bound = is_lower_bound ? "at least " : "";
  const std::string shortage =
      concatenate("GPU ", device.ordinal, " has ", free_bytes,
                  " bytes free, but this training needs ", bound, total(), ". ");
  if (free_bytes <= fixed) {
    fail(KINDLING_STATUS_OUT_OF_MEMORY, shortage,
         "No number of workers would do, since each needs ", bound, fixed,
         " bytes before any row. Free the GPU's memory, lower max_bin, or train on the CPU.");
  }
  const double shares = static_cast<double>(for_rows) / static_cast<double>(free_bytes - fixed);
  fail(KINDLING_STATUS_OUT_OF_MEMORY, shortage, "Share the rows among ", bound,
       static_cast<int64_t>(std::ceil(shares * workers)),
       " workers, each with a GPU that has as much free, or train on the CPU.");
}

}  // namespace kindling::cuda
