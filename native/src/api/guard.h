#pragma once

#include "common/error.h"

namespace kindling {

// Records the exception being handled as this thread's last error.
KindlingStatus record_current_exception() noexcept;

// Wraps the body of every export, so that no exception crosses the ABI.
template <typename Body>
KindlingStatus guard(const Body& body) noexcept {
  try {
    body();
    return KINDLING_STATUS_OK;
  } catch (...) {
    return record_current_exception();
  }
}

template <typename T>
T& dereference(T* pointer, const char* name) {
  require(pointer != nullptr, "The ", name, " is null.");
  return *pointer;
}

}  // namespace kindling
