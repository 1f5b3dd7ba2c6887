#include "cuda/runtime/launch.cuh"
#include "cuda/train/gradients.h"

namespace kindling::cuda {
namespace {

// A thread takes a row. Every array is a plane, so a warp's reads and writes are contiguous.
template <typename Loss>
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    differentiate_kernel(Loss loss, LossRows all) {
  for_each_index(all.stride, [&](int64_t row) {
    const float weight = all.weights != nullptr ? all.weights[row] : 1;
    const LossRows own{1,         all.outputs,       all.stride,          all.labels + row,
                       &weight,   all.margins + row, all.gradients + row, all.hessians + row,
                       all.alphas};
    differentiate<1>(loss, own);
  });
}

}  // namespace

LossDifferentiator::LossDifferentiator(const Targets& targets, Stream& stream)
    : stream_(stream),
      labels_(stream.to_device(targets.labels)),
      weights_(stream.to_device(targets.weights)) {}

void LossDifferentiator::run(const RowLoss& loss, Planes<const float> margins,
                             Planes<float> gradients, Planes<float> hessians) {
  const auto run_formula = [&](auto formula) {
    using Loss = decltype(formula);
    const LossRows all{0,
                       margins.count,
                       margins.rows,
                       labels_.data(),
                       weights_.data(),
                       margins.data,
                       gradients.data,
                       hessians.data,
                       stream_.send_to_scratch(loss.alphas)};
    launch(stream_, differentiate_kernel<Loss>, thread_for_each(stream_, margins.rows), formula,
           all);
  };
  std::visit(run_formula, loss.formula);
}

}  // namespace kindling::cuda
