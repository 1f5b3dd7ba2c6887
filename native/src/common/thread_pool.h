#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "common/executor.h"

namespace kindling {

// A fork-join pool for loops that last microseconds. The caller is thread 0, and the others start
// at the first loop that needs them.
//
// Each thread starts on its own stripe of the tasks, so the same rows tend to meet the same cache,
// and then takes from the other stripes. A loop waits for tasks, never for threads: one that has
// lost its core costs nothing unless it holds a task.
class ThreadPool final : public Executor {
 public:
  static constexpr int32_t max_threads = 1024;

  explicit ThreadPool(int32_t thread_count);
  ~ThreadPool() override;

  int32_t thread_count() const override { return static_cast<int32_t>(stripes_.size()); }
  void run(int64_t count, Task task) override;

 private:
  // Tasks end - remaining to end are unclaimed. A claim is one compare-and-swap on `remaining`.
  struct alignas(64) Stripe {
    std::atomic<int64_t> remaining{0};
    int64_t end = 0;
  };

  // Lets threads spin briefly on a condition, and then sleep until it may have changed.
  class Signal {
   public:
    template <typename Condition>
    void wait_until(const Condition& condition);
    void notify();

   private:
    std::atomic<int32_t> sleepers_{0};
    std::mutex mutex_;
    std::condition_variable changed_;
  };

  void start_workers();
  void serve(int32_t thread);
  void take_tasks(int32_t thread);
  void run_task(int64_t task, int32_t thread);

  std::vector<Stripe> stripes_;
  std::vector<std::thread> workers_;
  bool started_ = false;
  const Task* task_ = nullptr;
  alignas(64) std::atomic<uint64_t> loop_{0};
  std::atomic<bool> stopping_{false};
  alignas(64) std::atomic<int64_t> unfinished_{0};
  Signal work_;
  Signal done_;

  std::mutex failure_mutex_;
  std::exception_ptr failure_;
  int64_t failed_task_ = 0;
};

}  // namespace kindling
