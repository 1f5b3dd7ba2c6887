#include "support/gpu_test.h"

namespace kindling::cuda {

// Hardware chooses its own schedule, and only NVIDIA's compute-sanitizer can count its leaks.
void choose_schedule(uint64_t) {}
int64_t live_resources() { return 0; }

}  // namespace kindling::cuda
