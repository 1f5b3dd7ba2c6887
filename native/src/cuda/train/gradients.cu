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

void differentiate_rows(Stream& stream, const RowLoss& loss, const DeviceTargets& targets,
                        const DerivativePlanes& planes) {
  const LossRows all{0,
                     planes.margins.count,
                     targets.rows(),
                     targets.labels(),
                     targets.weights(),
                     planes.margins.data,
                     planes.gradients,
                     planes.hessians,
                     stream.send_to_scratch(loss.alphas)};
  const auto launch_with = [&](auto formula) {
    launch(stream, differentiate_kernel<decltype(formula)>, thread_for_each(stream, targets.rows()),
           formula, all);
  };
  std::visit(launch_with, loss.formula);
}

}  // namespace kindling::cuda
