#include <array>
#include <cstdio>
#include <new>

#include "api/guard.h"
#include "common/instruction_set.h"
#include "common/loop_clock.h"

namespace kindling {
namespace {

// A fixed buffer, so that running out of memory can be reported too.
struct LastError {
  std::array<char, 1024> message{};
  int64_t row = -1;
  int64_t column = -1;
  int32_t validation = -1;
};

thread_local LastError last_error;

KindlingStatus record(KindlingStatus status, const char* message, int64_t row = -1,
                      int64_t column = -1, int32_t validation = -1) {
  std::snprintf(last_error.message.data(), last_error.message.size(), "%s", message);
  last_error.row = row;
  last_error.column = column;
  last_error.validation = validation;
  return status;
}

}  // namespace

KindlingStatus record_current_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return record(error.status(), error.what(), error.row(), error.column(), error.validation());
  } catch (const std::bad_alloc&) {
    return record(KINDLING_STATUS_OUT_OF_MEMORY, "The native library ran out of memory.");
  } catch (const std::length_error&) {
    return record(KINDLING_STATUS_OUT_OF_MEMORY, "An array would be larger than any memory.");
  } catch (const std::exception& error) {
    return record(KINDLING_STATUS_INTERNAL, error.what());
  } catch (...) {
    return record(KINDLING_STATUS_INTERNAL, "The native library failed for an unknown reason.");
  }
}

}  // namespace kindling

using namespace kindling;

const char* kindling_version() { return KINDLING_VERSION; }

void kindling_last_error(KindlingError* error) {
  if (error == nullptr) return;
  *error = {last_error.message.data(), last_error.row, last_error.column, last_error.validation};
}

KindlingStatus kindling_resolve_instruction_set(KindlingInstructionSet requested,
                                                KindlingInstructionSet* resolved) {
  return guard([&] {
    dereference(resolved, "result") =
        static_cast<KindlingInstructionSet>(resolve_instruction_set(requested));
  });
}

void kindling_loop_clock_start() {
  LoopClock::in_loops = 0;
  LoopClock::in_tasks = 0;
  LoopClock::running = true;
}

KindlingStatus kindling_loop_clock_stop(KindlingLoopTimes* times) {
  return guard([&] {
    LoopClock::running = false;
    dereference(times, "result") = {static_cast<double>(LoopClock::in_loops) / 1e9,
                                    static_cast<double>(LoopClock::in_tasks) / 1e9};
  });
}
