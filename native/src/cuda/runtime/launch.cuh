#pragma once

#include "cuda/runtime/check.cuh"
#include "cuda/runtime/sizes.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// As a launch bound, this allows 64 registers. Without one, ptxas may spill to stay within 32
// or 40.
constexpr int fewest_resident_blocks = 4;

// NOLINTNEXTLINE(bugprone-dynamic-static-initializers)
extern __shared__ __align__(16) unsigned char dynamic_shared_bytes[];

struct Shape {
  dim3 blocks;
  int threads = block_size;
  int shared_bytes = 0;
};

// At most enough blocks to fill the device, for a kernel whose blocks loop over the rest.
inline Shape resident_blocks(const Stream& stream, int64_t wanted, int threads = block_size) {
  const Device& device = stream.device();
  const int64_t resident = device.multiprocessors * (device.threads_per_multiprocessor / threads);
  return {static_cast<unsigned>(std::min(wanted, resident)), threads};
}

// For a kernel that uses for_each_index.
inline Shape thread_for_each(const Stream& stream, int64_t count) {
  return resident_blocks(stream, divide_up(count, block_size));
}

inline Shape block_for_each(int64_t count) { return {static_cast<unsigned>(count)}; }

// For a kernel that uses global_warp_index, and whose spare warps return at once.
inline Shape warp_for_each(int64_t count) {
  return {static_cast<unsigned>(divide_up(count, warps_per_block))};
}

// Repeats the blocks along y, for a kernel that loops from blockIdx.y over what the limit leaves.
inline Shape with_planes(Shape shape, int64_t planes) {
  constexpr int64_t tallest_grid = 65535;
  shape.blocks.y = static_cast<unsigned>(std::min(planes, tallest_grid));
  return shape;
}

// A grid-stride loop: neighbouring threads take neighbouring indices.
template <typename Body>
__device__ void for_each_index(int64_t count, const Body& body) {
  const int64_t stride = int64_t{gridDim.x} * blockDim.x;
  for (int64_t index = int64_t{blockIdx.x} * blockDim.x + threadIdx.x; index < count;
       index += stride) {
    body(index);
  }
}

// An empty grid launches nothing.
template <typename... Parameters, typename... Arguments>
void launch(Stream& stream, void (*kernel)(Parameters...), const Shape& shape,
            const Arguments&... arguments) {
  if (shape.blocks.x == 0 || shape.blocks.y == 0) return;
  stream.prepare_kernel(reinterpret_cast<const void*>(kernel), shape.shared_bytes);
  cudaLaunchConfig_t configuration{};
  configuration.gridDim = shape.blocks;
  configuration.blockDim = shape.threads;
  configuration.dynamicSmemBytes = shape.shared_bytes;
  configuration.stream = stream.handle();
  check(cudaLaunchKernelEx(&configuration, kernel, arguments...), "launch a kernel");
}

}  // namespace kindling::cuda
