#pragma once

#include <optional>

#include "common/buffer.h"
#include "cpu/score/binned_validation.h"
#include "data/input.h"
#include "metric/host_scorer.h"
#include "tree/margins.h"

namespace kindling {

// Margins in the host's memory. Trees are added in a pass over the source, which keeps nothing, or
// else from its bins.
class CpuMargins final : public Margins {
 public:
  // It borrows the input and the context. Given cuts, it bins the rows by them.
  CpuMargins(const Input& input, int32_t outputs, const Context& context,
             std::shared_ptr<const Cuts> cuts = nullptr);

  Planes<float> planes() const { return planes_; }

  void reset(Span<const float> defaults) override;
  void set(Planes<const float> margins) override;
  void add_trees(Span<const Tree* const> trees) override;
  Scorer& scorer() override { return scorer_; }

 private:
  const Input& input_;
  const Context& context_;
  Buffer<float> storage_;
  Planes<float> planes_;
  HostScorer scorer_;
  std::optional<BinnedValidation> binned_;
};

}  // namespace kindling
