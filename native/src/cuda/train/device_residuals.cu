#include "cuda/primitives/block_sums.cuh"
#include "cuda/train/device_residuals.h"

namespace kindling::cuda {
namespace {

__global__ void __launch_bounds__(block_size)
    find_residuals_kernel(const float* __restrict__ labels, int64_t label_stride,
                          Planes<const float> margins, float* __restrict__ residuals) {
  for_each_index(margins.rows, [&](int64_t row) {
    for (int64_t output = 0; output < margins.count; ++output) {
      const int64_t index = output * margins.rows + row;
      residuals[index] = residual_of(labels[output * label_stride + row], margins.data[index]);
    }
  });
}

struct GroupedRows {
  int64_t count;
  const float* residuals;
  const float* groups;
  const float* weights;
  const uint32_t* keys;
};

template <typename Pass>
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    reduce_residuals_kernel(Pass pass, GroupedRows rows, int64_t* integers) {
  __shared__ BlockCache<Pass::reduction> cache;
  cache.clear();
  for_each_index(rows.count, [&](int64_t row) {
    const auto group = static_cast<uint32_t>(rows.groups[row]);
    pass(rows.residuals[row], rows.weights != nullptr ? rows.weights[row] : 1, rows.keys[group],
         [&](int32_t index, int64_t amount) {
           cache.add(integers, group * pass.width() + index, amount);
         });
  });
  cache.flush(integers);
}

}  // namespace

void find_residuals(Stream& stream, const DeviceTargets& targets, int32_t label_width,
                    Planes<const float> margins, float* residuals) {
  launch(stream, find_residuals_kernel, thread_for_each(stream, margins.rows), targets.labels(),
         label_width == 1 ? 0 : margins.rows, margins, residuals);
}

std::vector<int64_t> reduce_residuals(Stream& stream, const ResidualPass& pass,
                                      GroupedResiduals::Keys keys, const float* residuals,
                                      const float* groups, const DeviceTargets& targets) {
  // Enough rows that a block's cache is used more often than it is flushed.
  constexpr int64_t rows_per_thread = 16;
  const Shape shape = thread_for_each(stream, divide_up(targets.rows(), rows_per_thread));
  const GroupedRows rows{targets.rows(), residuals, groups, targets.weights(),
                         stream.send_to_scratch(keys)};
  const auto reduce_with = [&](auto kind) {
    return stream.accumulate<int64_t>(keys.size() * kind.width(), [&](int64_t* zeros) {
      launch(stream, reduce_residuals_kernel<decltype(kind)>, shape, kind, rows, zeros);
    });
  };
  const Span<const int64_t> integers = std::visit(reduce_with, pass);
  return {integers.begin(), integers.end()};
}

}  // namespace kindling::cuda
