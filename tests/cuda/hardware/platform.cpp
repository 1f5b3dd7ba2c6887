#include <cstdlib>

#include "support/gpu_test.h"

namespace kindling::cuda {

// Hardware chooses its own schedule, and only NVIDIA's compute-sanitizer can count its leaks.
void choose_schedule(uint64_t) {}
int64_t live_resources() { return 0; }

std::string nccl_library() {
  const char* chosen = std::getenv("KINDLING_NCCL");
  return chosen != nullptr ? chosen : "libnccl.so.2";
}

}  // namespace kindling::cuda
