#include "cuda/primitives/fill.h"
#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {
namespace {

__global__ void __launch_bounds__(block_size)
    fill_kernel(float* values, int64_t count, float value) {
  for_each_index(count, [&](int64_t index) { values[index] = value; });
}

}  // namespace

void fill(Stream& stream, float* values, int64_t count, float value) {
  launch(stream, fill_kernel, thread_for_each(stream, count), values, count, value);
}

}  // namespace kindling::cuda
