#pragma once

#include <algorithm>
#include <cstdint>

#include "common/function_view.h"

namespace kindling {

// Runs independent tasks on the host. No result may depend on which thread ran a task.
class Executor {
 public:
  using Task = FunctionView<void(int64_t task, int32_t thread)>;

  virtual ~Executor() = default;

  virtual int32_t thread_count() const = 0;

  // Returns when tasks 0 to count - 1 are done. `thread` is below thread_count() and indexes
  // scratch memory. If tasks throw, the lowest one's exception is rethrown, so that an error does
  // not depend on the schedule. A task must not call run.
  virtual void run(int64_t count, Task task) = 0;

  // As run, but on the calling thread alone unless the work is worth sharing.
  void run_if(bool worth_sharing, int64_t count, Task task) {
    if (worth_sharing) return run(count, task);
    for (int64_t index = 0; index < count; ++index) task(index, 0);
  }

  // Calls body(begin, end, thread) for consecutive blocks of `count` items.
  template <typename Body>
  void run_blocks(int64_t count, int64_t block_size, const Body& body) {
    run((count + block_size - 1) / block_size, [&](int64_t block, int32_t thread) {
      body(block * block_size, std::min(count, (block + 1) * block_size), thread);
    });
  }
};

// Runs every task where it is called. It has no state, so threads may share it.
class CallingThread final : public Executor {
 public:
  int32_t thread_count() const override { return 1; }
  void run(int64_t count, Task task) override { run_if(false, count, task); }
};

}  // namespace kindling
