#include "boosting/input.h"

#include "common/error.h"

namespace kindling {

Input::Input(std::shared_ptr<Dataset> dataset, KindlingBatchReader reader, void* reader_context)
    : dataset_(std::move(dataset)),
      source_(reader, reader_context, targets().rows, dataset_->columns()) {}

std::vector<float> Input::base_margins(Span<const float> defaults) const {
  const int32_t width = targets().base_margin_width;
  if (width == defaults.size()) return targets().base_margins;
  if (width != 0) {
    fail_at(-1, -1, "The data has ", width, " base margins a row, but the objective has ",
            defaults.size(), " outputs.");
  }
  return constant_planes(defaults, targets().rows);
}

}  // namespace kindling
