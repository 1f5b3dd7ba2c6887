#pragma once

#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// Replaces each value on the device by the wrapping sum of itself and those before it. CUB's scan
// would do, but it spills registers on some architectures.
void make_running_sums(Stream& stream, uint64_t* values, int64_t count);

}  // namespace kindling::cuda
