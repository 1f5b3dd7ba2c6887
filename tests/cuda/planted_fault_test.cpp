#include "cuda/primitives/fill.h"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

using PlantedFault = GpuTest;

// Within a pool's slab this does no harm, and nothing sees it. With --no-pool, a memory checker
// must stop it: that is how the GPU check knows that compute-sanitizer is at work.
TEST_F(PlantedFault, DISABLED_AKernelOverrunsItsScratchMemory) {
  fill(stream(), stream().scratch<float>(100), 101, 0);
  stream().wait();
}

}  // namespace
}  // namespace kindling::cuda
