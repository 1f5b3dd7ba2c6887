#include "device_memory.h"

#include <sys/mman.h>

#include <new>

#include "sanitizer.h"

namespace emulator {
namespace {

constexpr size_t alignment = 256;
constexpr size_t fence_size = 64;
constexpr unsigned char fence_byte = 0xA5;

size_t footprint(size_t bytes) {
  return (bytes + fence_size + alignment - 1) / alignment * alignment;
}

__attribute__((no_sanitize("address"))) bool is_intact(const unsigned char* fence) {
  unsigned char difference = 0;
  for (size_t index = 0; index < fence_size; ++index) difference |= fence[index] ^ fence_byte;
  return difference == 0;
}

}  // namespace

DeviceMemory::Access::Access(DeviceMemory& memory) : memory_(memory) {
  if (memory_.open_count_++ == 0) {
    mprotect(memory_.base_, memory_.high_water_, PROT_READ | PROT_WRITE);
  }
}

DeviceMemory::Access::~Access() {
  if (--memory_.open_count_ == 0) mprotect(memory_.base_, memory_.high_water_, PROT_NONE);
}

DeviceMemory::DeviceMemory()
    : base_(static_cast<unsigned char*>(
          mmap(nullptr, capacity, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0))) {
  if (base_ == MAP_FAILED) throw std::bad_alloc();
  // With huge pages, opening and closing the memory changes few page table entries.
  madvise(base_, capacity, MADV_HUGEPAGE);
}

DeviceMemory::~DeviceMemory() {
  ASAN_UNPOISON_MEMORY_REGION(base_, high_water_);
  munmap(base_, capacity);
}

void* DeviceMemory::allocate(size_t bytes, Chance& chance) {
  if (bytes > capacity) return nullptr;
  unsigned char* place = base_;
  for (const auto& [begin, size] : allocations_) {
    if (place + footprint(bytes) <= begin) break;
    place = begin + footprint(size);
  }
  const size_t end = place - base_ + footprint(bytes);
  if (end > capacity) return nullptr;

  constexpr size_t huge_page = size_t{2} << 20;
  high_water_ = std::max(high_water_, (end + huge_page - 1) / huge_page * huge_page);
  allocations_[place] = bytes;
  const Access access(*this);
  ASAN_UNPOISON_MEMORY_REGION(place, footprint(bytes));
  chance.fill_with_garbage(place, bytes);
  std::fill_n(place + bytes, fence_size, fence_byte);
  ASAN_POISON_MEMORY_REGION(place + bytes, footprint(bytes) - bytes);
  return place;
}

bool DeviceMemory::release(void* pointer) {
  const auto allocation = allocations_.find(static_cast<unsigned char*>(pointer));
  if (allocation == allocations_.end()) return false;
  ASAN_POISON_MEMORY_REGION(pointer, footprint(allocation->second));
  allocations_.erase(allocation);
  if (allocations_.empty()) {
    madvise(base_, high_water_, MADV_DONTNEED);
    ASAN_UNPOISON_MEMORY_REGION(base_, high_water_);
    high_water_ = 0;
  }
  return true;
}

size_t DeviceMemory::free_bytes() const {
  size_t bytes = capacity;
  for (const auto& allocation : allocations_) bytes -= footprint(allocation.second);
  return bytes;
}

bool DeviceMemory::is_allocated(const void* address, size_t bytes) const {
  const auto* begin = static_cast<const unsigned char*>(address);
  auto allocation = allocations_.upper_bound(begin);
  if (allocation == allocations_.begin()) return false;
  --allocation;
  return begin + bytes <= allocation->first + allocation->second;
}

bool DeviceMemory::was_overrun() const {
  return std::any_of(allocations_.begin(), allocations_.end(), [](const auto& allocation) {
    return !is_intact(allocation.first + allocation.second);
  });
}

}  // namespace emulator
