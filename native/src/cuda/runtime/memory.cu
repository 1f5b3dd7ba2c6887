#include "common/span.h"
#include "cuda/runtime/check.cuh"
#include "cuda/runtime/evictable.h"
#include "cuda/runtime/memory.h"

namespace kindling::cuda {
namespace {

struct MemorySize {
  size_t free;
  size_t total;
};

MemorySize ask_for_memory_size() {
  MemorySize size{};
  check(cudaMemGetInfo(&size.free, &size.total), "report its free memory");
  return size;
}

int current_device() {
  int device = 0;
  check(cudaGetDevice(&device), "name the current device");
  return device;
}

cudaError_t allocate_or_evict(void** pointer, int64_t bytes, int device) {
  cudaError_t result = cudaMalloc(pointer, bytes);
  while (result == cudaErrorMemoryAllocation && Evictable::evict_one(device)) {
    cudaGetLastError();
    result = cudaMalloc(pointer, bytes);
  }
  return result;
}

}  // namespace

void Release::operator()(void* pointer) const noexcept {
  release_on(device,
             [&] { return place == Place::device ? cudaFree(pointer) : cudaFreeHost(pointer); });
}

int64_t free_device_bytes() {
  return static_cast<int64_t>(ask_for_memory_size().free) + Evictable::idle_bytes(current_device());
}

Allocation allocate(Place place, int64_t bytes) {
  if (bytes == 0) return {};
  const int device = current_device();
  void* pointer = nullptr;
  const cudaError_t result = place == Place::device ? allocate_or_evict(&pointer, bytes, device)
                                                    : cudaMallocHost(&pointer, bytes);
  if (result == cudaErrorMemoryAllocation) {
    cudaGetLastError();
    if (place == Place::host) {
      fail(KINDLING_STATUS_OUT_OF_MEMORY, "The host is out of memory to pin for GPU ", device, ": ",
           bytes, " bytes are wanted.");
    }
    const MemorySize size = ask_for_memory_size();
    fail(KINDLING_STATUS_OUT_OF_MEMORY, "GPU ", device, " is out of memory: ", bytes,
         " bytes are wanted, and ", size.free, " of ", size.total, " are free.");
  }
  check(result, "allocate memory");
  return {pointer, Release{place, device}};
}

void* Pool::take_from_slab(int64_t bytes) {
  constexpr int64_t alignment = 128;  // a cache line
  constexpr int64_t smallest_slab = int64_t{1} << 20;
  constexpr int64_t most_spare_bytes = int64_t{16} << 20;
  bytes = (bytes + alignment - 1) / alignment * alignment;

  // Slabs that were outgrown make way for one. Not in reclaim_all, since the host still reads
  // what it has received. Not for a little waste either, since to free waits for the whole device.
  if (taken_ == 0 && held_ > most_taken_ + most_spare_bytes) free_slabs();

  const int64_t most_taken = std::max(most_taken_, taken_ + bytes);
  while (slab_ < size_of(slabs_) && used_ + bytes > slabs_[slab_].bytes) {
    ++slab_;
    used_ = 0;
  }
  if (slab_ == size_of(slabs_)) {
    add_slab(slabs_.empty()
                 ? std::max(smallest_slab, most_taken + std::min(most_taken / 4, most_spare_bytes))
                 : std::max(bytes, std::min(2 * slabs_.back().bytes, most_spare_bytes)));
  }
  most_taken_ = most_taken;
  taken_ += bytes;
  used_ += bytes;
  return static_cast<char*>(slabs_[slab_].memory.get()) + used_ - bytes;
}

void* Pool::take_separately(int64_t bytes) {
  if (taken_ == 0) free_slabs();
  add_slab(bytes);
  taken_ += bytes;
  return slabs_.back().memory.get();
}

void Pool::add_slab(int64_t bytes) {
  before_waiting_();
  slabs_.push_back({allocate(place_, bytes), bytes});
  held_ += bytes;
}

void Pool::free_slabs() {
  before_waiting_();
  slabs_.clear();
  held_ = 0;
}

}  // namespace kindling::cuda
