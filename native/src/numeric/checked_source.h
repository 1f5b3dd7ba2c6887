#pragma once

#include "data/source.h"

namespace kindling::numeric {

[[noreturn]] void refuse_missing(int64_t row, int64_t column);

// The caller's rows, but a missing value that a sparse row stores is an error. A Batch would pass
// over it as if it were omitted, and these models read that as zero.
class CheckedSource {
 public:
  CheckedSource(KindlingBatchReader reader, void* context, int64_t rows, int64_t columns);
  CheckedSource(const CheckedSource&) = delete;
  CheckedSource& operator=(const CheckedSource&) = delete;

  const Source& source() const { return source_; }

 private:
  static KindlingRead read(void* context, int64_t index, KindlingBatch* view);

  KindlingBatchReader reader_;
  void* context_;
  int64_t first_row_ = 0;
  Source source_;
};

}  // namespace kindling::numeric
