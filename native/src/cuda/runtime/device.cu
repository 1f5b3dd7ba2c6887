#include <algorithm>

#include "cuda/runtime/check.cuh"
#include "cuda/runtime/device.h"

namespace kindling::cuda {
namespace {

constexpr int oldest_capability = std::min({__CUDA_ARCH_LIST__}) / 10;
constexpr int oldest_driver = 11080;  // for cudaLaunchKernelEx

std::string version_text(int version) {
  return concatenate(version / 1000, ".", version % 1000 / 10);
}

template <typename... Parts>
[[noreturn]] void refuse(const Parts&... parts) {
  fail(KINDLING_STATUS_DEVICE, "CUDA cannot be used: ", parts..., ".");
}

}  // namespace

int32_t count_devices() {
  int driver = 0;
  check(cudaDriverGetVersion(&driver), "report its driver's version");
  int count = 0;
  const cudaError_t result = cudaGetDeviceCount(&count);
  if (result == cudaSuccess && driver >= oldest_driver) return count;
  cudaGetLastError();
  if (result == cudaErrorNoDevice) refuse("the NVIDIA driver finds no GPU");
  if (result == cudaErrorInsufficientDriver && driver == 0) refuse("no NVIDIA driver is installed");
  if (result == cudaErrorInsufficientDriver || result == cudaSuccess) {
    refuse("the NVIDIA driver supports CUDA ", version_text(driver), ", and this build needs ",
           version_text(CUDART_VERSION));
  }
  refuse(cudaGetErrorString(result), " (CUDA error ", result, ")");
}

Device open_device(int32_t ordinal) {
  const int32_t available = count_devices();
  if (ordinal < 0 || ordinal >= available) {
    refuse("there is no GPU ", ordinal, "; the driver finds ", available, ", numbered from 0");
  }
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, ordinal), "describe itself");
  if (properties.major * 10 + properties.minor < oldest_capability) {
    refuse("GPU ", ordinal, " (", properties.name, ") is sm_", properties.major, properties.minor,
           ", and this build needs sm_", oldest_capability, " or later");
  }
  return {ordinal,
          properties.name,
          properties.major * 10 + properties.minor,
          static_cast<int64_t>(properties.totalGlobalMem),
          properties.multiProcessorCount,
          properties.maxThreadsPerMultiProcessor,
          static_cast<int32_t>(properties.sharedMemPerBlockOptin)};
}

DeviceScope::DeviceScope(const Device& device) : selected_(device.ordinal) {
  check(cudaGetDevice(&previous_), "name the current device");
  check(cudaSetDevice(selected_), "start");
}

DeviceScope::DeviceScope(const Device& device, std::nothrow_t) noexcept
    : selected_(device.ordinal) {
  cudaGetDevice(&previous_);
  if (cudaSetDevice(selected_) != cudaSuccess) cudaGetLastError();
}

DeviceScope::~DeviceScope() { restore_device(previous_, selected_); }

}  // namespace kindling::cuda
