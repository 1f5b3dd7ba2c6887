#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace kindling::cuda {

enum class Place { device, host };

struct Release {
  void operator()(void* pointer) const noexcept;
  Place place = Place::device;
  int device = 0;
};

using Allocation = std::unique_ptr<void, Release>;

// Uninitialised memory on the current device, or pinned for it on the host. A failure names the
// bytes wanted and free.
Allocation allocate(Place place, int64_t bytes);

// Of the current device, with all that may be evicted.
int64_t free_device_bytes();

template <typename T, Place Where>
class Array {
 public:
  Array() = default;
  explicit Array(int64_t size) : memory_(allocate(Where, size * sizeof(T))), size_(size) {}

  T* data() const { return static_cast<T*>(memory_.get()); }
  int64_t size() const { return size_; }

  // Discards the contents if it has to grow.
  void reserve(int64_t size) {
    if (size <= size_) return;
    *this = Array();
    *this = Array(size);
  }

 private:
  Allocation memory_;
  int64_t size_ = 0;
};

template <typename T>
using DeviceArray = Array<T, Place::device>;
template <typename T>
using PinnedArray = Array<T, Place::host>;

// Scratch memory, handed out in order and taken back all at once. It keeps enough for its largest
// pass, so a loop allocates only in its first passes. A pass starts with at most 16 MiB more.
class Pool {
 public:
  // To allocate or free may wait for the whole device, so `before_waiting` is called first.
  Pool(Place place, std::function<void()> before_waiting)
      : place_(place), before_waiting_(std::move(before_waiting)) {}

  // While this is false, new pools make an allocation of each take, so that a memory checker sees
  // where each one ends.
  static inline std::atomic<bool> enabled = true;

  void* take(int64_t bytes) {
    return shares_slabs_ ? take_from_slab(bytes) : take_separately(bytes);
  }

  // The memory keeps its contents until the next take.
  void reclaim_all() { slab_ = used_ = taken_ = 0; }

  int64_t held_bytes() const { return held_; }

  // Forgets the largest pass, and frees its memory. Nothing may be taken.
  void shrink() {
    free_slabs();
    most_taken_ = 0;
  }

 private:
  struct Slab {
    Allocation memory;
    int64_t bytes;
  };

  void* take_from_slab(int64_t bytes);
  void* take_separately(int64_t bytes);
  void add_slab(int64_t bytes);
  void free_slabs();

  Place place_;
  std::function<void()> before_waiting_;
  bool shares_slabs_ = enabled;
  std::vector<Slab> slabs_;
  int64_t slab_ = 0;
  int64_t used_ = 0;        // of that slab
  int64_t held_ = 0;        // in all slabs
  int64_t taken_ = 0;       // in this pass
  int64_t most_taken_ = 0;  // in any pass
};

}  // namespace kindling::cuda
