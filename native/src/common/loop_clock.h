#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace kindling {

// Where the time of this process's thread pools goes, from which the benchmark finds the serial
// share of a job. Until it is started, a loop pays only for looking at a flag.
class LoopClock {
 public:
  using Nanoseconds = std::atomic<int64_t>;

  // Adds the length of its own life to a total, if the clock was running when it began.
  class Lap {
   public:
    explicit Lap(Nanoseconds& total) {
      if (!running.load(std::memory_order_relaxed)) return;
      total_ = &total;
      start_ = std::chrono::steady_clock::now();
    }
    Lap(const Lap&) = delete;
    Lap& operator=(const Lap&) = delete;
    ~Lap() {
      if (total_ == nullptr) return;
      *total_ += std::chrono::nanoseconds(std::chrono::steady_clock::now() - start_).count();
    }

   private:
    Nanoseconds* total_ = nullptr;
    std::chrono::steady_clock::time_point start_;
  };

  static inline std::atomic<bool> running{false};

  // Both count only loops that are shared: of several tasks, in a pool of several threads.
  static inline Nanoseconds in_loops{0};  // as their callers wait for them
  static inline Nanoseconds in_tasks{0};  // summed over the threads
};

}  // namespace kindling
