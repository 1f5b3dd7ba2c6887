// cuda.h for a build without CUDA.

#include "common/error.h"
#include "cuda/cuda.h"

namespace kindling::cuda {
namespace {

[[noreturn]] void refuse() {
  fail(KINDLING_STATUS_DEVICE,
       "CUDA cannot be used: this native library was built without it. Add the Kindling.Cuda "
       "package to a program, or install the tool Kindling.Cli.Cuda in place of Kindling.Cli.");
}

}  // namespace

int32_t count_devices() { refuse(); }
Device open_device(int32_t) { refuse(); }

std::unique_ptr<BackendFactory> make_backend_factory(int32_t, const Context&,
                                                     std::unique_ptr<BackendFactory>) {
  refuse();
}

std::unique_ptr<const Predictor> make_predictor(int32_t, const Model&) { refuse(); }

std::unique_ptr<numeric::Backend> make_numeric_backend(int32_t, const numeric::Table&,
                                                       const Context&) {
  refuse();
}

}  // namespace kindling::cuda
