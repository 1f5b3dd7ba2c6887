#pragma once

// The poisoning macros of this header do nothing in a build without AddressSanitizer.
#include <sanitizer/asan_interface.h>

#if defined(__SANITIZE_ADDRESS__)
#define KINDLING_ADDRESS_SANITIZER
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define KINDLING_ADDRESS_SANITIZER
#endif
#endif
