#include "data/input.h"

#include "common/error.h"

namespace kindling {

Input::Input(std::shared_ptr<Dataset> dataset, KindlingBatchReader reader, void* reader_context)
    : dataset_(std::move(dataset)),
      source_(reader, reader_context, targets().rows, dataset_->columns()) {}

void Input::check_base_margins(int32_t outputs) const {
  const int32_t width = targets().base_margin_width;
  if (width == 0 || width == outputs) return;
  fail_at(-1, -1, "The data has ", width, " base margins a row, but the objective has ", outputs,
          " outputs.");
}

}  // namespace kindling
