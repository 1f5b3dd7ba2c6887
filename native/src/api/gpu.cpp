#include "api/guard.h"
#include "cuda/cuda.h"

using namespace kindling;

namespace {

thread_local cuda::Device last_described;

}  // namespace

KindlingStatus kindling_gpu_count(int32_t* count) {
  return guard([&] { dereference(count, "result") = cuda::count_devices(); });
}

KindlingStatus kindling_gpu_describe(int32_t ordinal, KindlingGpu* gpu) {
  return guard([&] {
    last_described = cuda::open_device(ordinal);
    const cuda::Device& device = last_described;
    dereference(gpu, "result") = {device.name.c_str(), device.compute_capability,
                                  device.multiprocessors, device.memory_bytes};
  });
}
