#pragma once

#include "common/function_view.h"
#include "data/batch.h"

namespace kindling {

// The caller's features, which can be read any number of times, a batch at a time.
class Source {
 public:
  Source(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns);

  int64_t rows() const { return rows_; }
  int64_t columns() const { return columns_; }

  // Makes one pass. Fails unless the batches hold exactly rows() rows.
  void read(FunctionView<void(const Batch&)> use) const;

  [[noreturn]] static void refuse_change();

 private:
  KindlingBatchReader reader_;
  void* context_;
  int64_t rows_;
  int64_t columns_;
};

}  // namespace kindling
