#pragma once

#include <memory>

#include "data/dataset.h"
#include "data/source.h"

namespace kindling {

// A data set and the way to read its features.
class Input {
 public:
  Input(std::shared_ptr<Dataset> dataset, KindlingBatchReader reader, void* reader_context);
  Input(std::shared_ptr<Dataset> dataset, Source source)
      : dataset_(std::move(dataset)), source_(std::move(source)) {}

  Dataset& dataset() const { return *dataset_; }
  const Targets& targets() const { return dataset_->targets(); }
  const Source& source() const { return source_; }

  // Fails if the rows have base margins, but not one for each output.
  void check_base_margins(int32_t outputs) const;

 private:
  std::shared_ptr<Dataset> dataset_;
  Source source_;
};

}  // namespace kindling
