// cuda.h for a build without CUDA.

#include "common/error.h"
#include "cuda/cuda.h"

namespace kindling::cuda {
namespace {

[[noreturn]] void refuse() {
  fail(KINDLING_STATUS_DEVICE,
       "CUDA cannot be used: this native library was built without it. Add the Kindling.Cuda "
       "package, or build with -DKINDLING_CUDA=ON and set KINDLING_NATIVE_LIBRARY to the path of "
       "libkindling_cuda. The kindling tool takes no packages, so it needs that variable.");
}

}  // namespace

int32_t count_devices() { refuse(); }
Device open_device(int32_t) { refuse(); }

std::unique_ptr<Backend> make_backend(int32_t, const TrainingData&, const BackendShape&,
                                      const Context&) {
  refuse();
}

std::unique_ptr<const Predictor> make_predictor(int32_t, const Model&, InstructionSet) { refuse(); }

std::unique_ptr<ml::Backend> make_ml_backend(int32_t, const ml::Table&, const Context&) {
  refuse();
}

}  // namespace kindling::cuda
