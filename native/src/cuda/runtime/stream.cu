#include <cstring>
#include <utility>

#include "cuda/runtime/check.cuh"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

Stream::Stream(Device device) : device_(std::move(device)) {
  check(cudaStreamCreateWithFlags(&handle_, cudaStreamNonBlocking), "create a stream");
}

// After an exception, work that uses the pools may still be queued.
Stream::~Stream() {
  release_on(device_.ordinal, [&] { return cudaStreamSynchronize(handle_); });
  release_on(device_.ordinal, [&] { return cudaStreamDestroy(handle_); });
}

void Stream::wait() {
  await_peers();
  const std::vector<Delivery> deliveries = std::exchange(deliveries_, {});  // a failure drops them
  check(cudaStreamSynchronize(handle_), "finish its work");
  for (const Delivery& delivery : deliveries) {
    if (delivery.bytes > 0) std::memcpy(delivery.to, delivery.from, delivery.bytes);
  }
  ++wait_count_;
  device_pool_.reclaim_all();
  pinned_pool_.reclaim_all();
}

bool Stream::is_idle() {
  const cudaError_t result = cudaStreamQuery(handle_);
  if (result != cudaErrorNotReady) check(result, "finish its work");
  return result == cudaSuccess;
}

// To load a kernel, as CUDA does at its first launch, and to raise its limit may both wait.
void Stream::prepare_kernel(const void* kernel, int shared_bytes) {
  const auto prepared = shared_limits_.find(kernel);
  if (prepared != shared_limits_.end() && shared_bytes <= prepared->second) return;
  await_peers();
  int limit = 48 << 10;  // unless a kernel opts in to more
  if (shared_bytes > limit) {
    // The limit belongs to the kernel, not to this stream, so every stream asks for the same.
    limit = device_.shared_bytes_per_block;
    check(cudaFuncSetAttribute(kernel, cudaFuncAttributeMaxDynamicSharedMemorySize, limit),
          "reserve shared memory");
  }
  shared_limits_[kernel] = limit;
}

void Stream::await_peers() {
  if (!await_) return;
  await_();
  await_ = nullptr;
}

void Stream::copy(const void* from, int64_t bytes, void* to, Place source, Place destination) {
  if (bytes == 0) return;
  const cudaMemcpyKind kind = source == Place::host        ? cudaMemcpyHostToDevice
                              : destination == Place::host ? cudaMemcpyDeviceToHost
                                                           : cudaMemcpyDeviceToDevice;
  check(cudaMemcpyAsync(to, from, bytes, kind, handle_), "copy memory");
}

void Stream::fill(void* to, int64_t bytes, uint8_t byte) {
  if (bytes > 0) check(cudaMemsetAsync(to, byte, bytes, handle_), "clear memory");
}

}  // namespace kindling::cuda
