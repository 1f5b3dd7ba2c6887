#pragma once

#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// Sets floats on the device to one value.
void fill(Stream& stream, float* values, int64_t count, float value);

}  // namespace kindling::cuda
