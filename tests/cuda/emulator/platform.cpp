#include "emulator/control.h"
#include "support/gpu_test.h"

namespace kindling::cuda {

void choose_schedule(uint64_t seed) { kindling_emulator_set_seed(seed); }

int64_t live_resources() {
  KindlingEmulatorCounts counts{};
  kindling_emulator_counts(&counts);
  return counts.live_resources;
}

// To glibc's dlopen, this names the program itself, which exports the stand-in.
std::string nccl_library() { return ""; }

}  // namespace kindling::cuda
