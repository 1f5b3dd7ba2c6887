#pragma once

#include <cstddef>
#include <vector>

#include "chance.h"

namespace emulator {

// The shared memory of the blocks of one launch. `__shared__` means `thread_local` here, so the
// static variables are the thread-locals inside the functions of kindling::cuda.
class SharedMemory {
 public:
  static constexpr size_t default_limit = size_t{48} << 10;
  static constexpr size_t opt_in_limit = size_t{163} << 10;  // as on sm_80

  // What the kernel itself declares, without the functions that it calls.
  static size_t static_bytes(const void* kernel);

  SharedMemory(const void* kernel, size_t dynamic_bytes);
  SharedMemory(const SharedMemory&) = delete;
  SharedMemory& operator=(const SharedMemory&) = delete;
  ~SharedMemory();

  void fill_with_garbage(Chance& chance) const;
  bool contains(const void* address) const;

  // Whether the bytes after the dynamic part were written to.
  bool was_overrun() const;

 private:
  struct Region {
    unsigned char* begin;
    size_t size;
  };

  std::vector<Region> regions_;  // the dynamic part first
};

}  // namespace emulator
