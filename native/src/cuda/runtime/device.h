#pragma once

#include <cstdint>
#include <new>
#include <string>

namespace kindling::cuda {

struct Device {
  int32_t ordinal = 0;
  std::string name;
  int32_t compute_capability = 0;  // 86 for sm_86
  int64_t memory_bytes = 0;
  int32_t multiprocessors = 0;
  int32_t threads_per_multiprocessor = 0;
  int32_t shared_bytes_per_block = 0;  // for a kernel that opts in to more than 48 KiB
};

// Each fails with the reason if there is no driver or no such GPU.
int32_t count_devices();
Device open_device(int32_t ordinal);

// The current device belongs to a thread, and the caller may use any thread, or CUDA itself. So
// each entry into the backend selects its device, and puts the previous one back. From CUDA 12,
// device 0 is the exception: see restore_device.
class DeviceScope {
 public:
  explicit DeviceScope(const Device& device);
  DeviceScope(const Device& device, std::nothrow_t) noexcept;  // for destructors, which must go on
  DeviceScope(const DeviceScope&) = delete;
  DeviceScope& operator=(const DeviceScope&) = delete;
  ~DeviceScope();

 private:
  int selected_;
  int previous_ = 0;
};

}  // namespace kindling::cuda
