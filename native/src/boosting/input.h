#pragma once

#include <memory>
#include <vector>

#include "data/dataset.h"
#include "data/source.h"

namespace kindling {

// A data set and the way to read its features.
class Input {
 public:
  Input(std::shared_ptr<Dataset> dataset, KindlingBatchReader reader, void* reader_context);

  Dataset& dataset() const { return *dataset_; }
  const Targets& targets() const { return dataset_->targets(); }
  const Source& source() const { return source_; }

  // Planes of each row's own base margins if it has them, and otherwise of `defaults`.
  std::vector<float> base_margins(Span<const float> defaults) const;

 private:
  std::shared_ptr<Dataset> dataset_;
  Source source_;
};

}  // namespace kindling
