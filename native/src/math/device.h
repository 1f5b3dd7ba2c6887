#pragma once

// Code in this folder is compiled for the host and for the GPU, and gives the same bits on both.
// It may use + - * / and sqrt, which IEEE 754 rounds exactly, but nothing else from libm.
#if defined(__CUDACC__)
#define KINDLING_HOST_DEVICE __host__ __device__
#else
#define KINDLING_HOST_DEVICE
#endif

#include <cstdint>
#include <cstring>

namespace kindling {

template <typename To, typename From>
KINDLING_HOST_DEVICE inline To bit_cast(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  memcpy(&to, &from, sizeof to);
  return to;
}

}  // namespace kindling
