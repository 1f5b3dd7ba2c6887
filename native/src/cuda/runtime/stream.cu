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
  check(cudaStreamSynchronize(handle_), "finish its work");
  ++wait_count_;
  device_pool_.take_back_all();
  pinned_pool_.take_back_all();
}

bool Stream::is_idle() {
  const cudaError_t result = cudaStreamQuery(handle_);
  if (result != cudaErrorNotReady) check(result, "finish its work");
  return result == cudaSuccess;
}

void Stream::copy(const void* from, int64_t bytes, void* to, Place destination) {
  if (bytes == 0) return;
  const cudaMemcpyKind kind =
      destination == Place::device ? cudaMemcpyHostToDevice : cudaMemcpyDeviceToHost;
  check(cudaMemcpyAsync(to, from, bytes, kind, handle_), "copy memory");
}

void Stream::fill(void* to, int64_t bytes, uint8_t byte) {
  if (bytes > 0) check(cudaMemsetAsync(to, byte, bytes, handle_), "clear memory");
}

}  // namespace kindling::cuda
