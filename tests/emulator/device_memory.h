#pragma once

#include <cstddef>
#include <map>

#include "chance.h"

namespace emulator {

// One device's memory. Its pages fault on any access, except while the device is working.
class DeviceMemory {
 public:
  static constexpr size_t capacity = size_t{2} << 30;

  // Opens the pages for as long as it lives.
  class Access {
   public:
    explicit Access(DeviceMemory& memory);
    Access(const Access&) = delete;
    Access& operator=(const Access&) = delete;
    ~Access();

   private:
    DeviceMemory& memory_;
  };

  DeviceMemory();
  DeviceMemory(const DeviceMemory&) = delete;
  DeviceMemory& operator=(const DeviceMemory&) = delete;
  ~DeviceMemory();

  // Gives garbage, aligned as cudaMalloc's is, or null if there is no room.
  void* allocate(size_t bytes, Chance& chance);

  // Gives false unless `pointer` came from allocate.
  bool release(void* pointer);

  size_t free_bytes() const;
  bool is_in_address_range(const void* address) const {
    return address >= base_ && address < base_ + capacity;
  }

  // Whether the bytes lie within one allocation.
  bool is_allocated(const void* address, size_t bytes) const;

  // Whether the bytes after any allocation were written to. Needs an Access.
  bool was_overrun() const;

 private:
  unsigned char* base_;
  size_t high_water_ = 0;
  int open_count_ = 0;
  std::map<unsigned char*, size_t, std::less<>> allocations_;
};

}  // namespace emulator
