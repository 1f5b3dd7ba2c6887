#include "cpu/predict/cpu_margins.h"

#include "cpu/predict/cpu_forest.h"

namespace kindling {

CpuMargins::CpuMargins(const Input& input, int32_t outputs, const Context& context,
                       std::shared_ptr<const Cuts> cuts)
    : input_(input),
      context_(context),
      storage_(input.targets().rows * outputs),
      planes_{storage_.data(), input.targets().rows, outputs},
      scorer_(input.targets(), planes_, context) {
  if (cuts) binned_.emplace(input.source(), std::move(cuts), planes_, context);
}

void CpuMargins::reset(Span<const float> defaults) {
  if (input_.targets().base_margin_width != 0) return set(input_.targets().base_margin_planes());
  for (int32_t output = 0; output < planes_.count; ++output) {
    std::fill_n(planes_[output], planes_.rows, defaults[output]);
  }
}

void CpuMargins::set(Planes<const float> margins) {
  std::copy_n(margins.data, margins.size(), planes_.data);
}

void CpuMargins::add_trees(Span<const Tree* const> trees) {
  // For the many trees of a restart, the kernels of prediction repay a pass over the source.
  constexpr int64_t most_binned_trees = 16;  // for each output
  const bool are_few = trees.size() <= most_binned_trees * planes_.count;
  if (binned_ && are_few && binned_->add_trees(trees)) return;

  const Source& source = input_.source();
  const CpuForest forest(trees, source.columns(), planes_.count, context_.instruction_set);
  source.read([&](const Batch& batch) { forest.add_margins(batch, planes_, context_.executor); });
}

}  // namespace kindling
