#pragma once

#include <functional>

#include "common/function_view.h"
#include "data/batch.h"

namespace kindling {

// Features that can be read any number of times, a batch at a time.
class Source {
 public:
  using Use = FunctionView<void(const Batch&)>;

  // The caller's.
  Source(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns);

  // Ones that the library derives.
  Source(std::function<void(Use)> pass, int64_t rows, int64_t columns)
      : pass_(std::move(pass)), rows_(rows), columns_(columns) {}

  int64_t rows() const { return rows_; }
  int64_t columns() const { return columns_; }

  // Makes one pass. Fails unless the batches hold exactly rows() rows.
  void read(Use use) const { pass_(use); }

  [[noreturn]] static void refuse_change();

 private:
  std::function<void(Use)> pass_;
  int64_t rows_;
  int64_t columns_;
};

}  // namespace kindling
