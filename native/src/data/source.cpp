#include "data/source.h"

#include "common/error.h"

namespace kindling {

Source::Source(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns)
    : reader_(reader), context_(context), rows_(rows), columns_(columns) {
  require(reader != nullptr, "The batch reader is null.");
}

void Source::read(FunctionView<void(const Batch&)> use) const {
  int64_t rows_read = 0;
  for (int64_t index = 0;; ++index) {
    KindlingBatch view{};
    const KindlingRead result = reader_(context_, index, &view);
    if (result == KINDLING_READ_END) break;
    if (result != KINDLING_READ_BATCH) fail(KINDLING_STATUS_STOPPED, "The batch reader stopped.");
    const Batch batch(view, columns_, rows_read);
    if (batch.rows() > rows_ - rows_read) {
      fail_at(-1, -1, "The batches hold more than the ", rows_,
              " rows expected. Every pass must give the same rows.");
    }
    if (batch.rows() > 0) use(batch);
    rows_read += batch.rows();
  }
  if (rows_read != rows_) {
    fail_at(-1, -1, "The batches hold ", rows_read, " rows, but ", rows_,
            " are expected. Every pass must give the same rows.");
  }
}

void Source::refuse_change() {
  fail_at(-1, -1, "The features changed between two passes. Every pass must give the same rows.");
}

}  // namespace kindling
