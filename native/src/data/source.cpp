#include "data/source.h"

#include "common/error.h"

namespace kindling {
namespace {

void read_all(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns,
              Source::Use use) {
  int64_t rows_read = 0;
  for (int64_t index = 0;; ++index) {
    KindlingBatch view{};
    const KindlingRead result = reader(context, index, &view);
    if (result == KINDLING_READ_END) break;
    if (result != KINDLING_READ_BATCH) fail(KINDLING_STATUS_STOPPED, "The batch reader stopped.");
    const Batch batch(view, columns, rows_read);
    if (batch.rows() > rows - rows_read) {
      fail_at(-1, -1, "The batches hold more than the ", rows,
              " rows expected. Every pass must give the same rows.");
    }
    if (batch.rows() > 0) use(batch);
    rows_read += batch.rows();
  }
  if (rows_read != rows) {
    fail_at(-1, -1, "The batches hold ", rows_read, " rows, but ", rows,
            " are expected. Every pass must give the same rows.");
  }
}

}  // namespace

Source::Source(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns)
    : Source([=](Use use) { read_all(reader, context, rows, columns, use); }, rows, columns) {
  require(reader != nullptr, "The batch reader is null.");
}

void Source::refuse_change() {
  fail_at(-1, -1, "The features changed between two passes. Every pass must give the same rows.");
}

}  // namespace kindling
