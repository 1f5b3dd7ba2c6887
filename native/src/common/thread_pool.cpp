#include "common/thread_pool.h"

#include <chrono>
#include <system_error>
#include <utility>

#include "common/error.h"
#include "common/instruction_set.h"
#include "common/loop_clock.h"

#if defined(KINDLING_X86)
#include <emmintrin.h>
#endif

namespace kindling {
namespace {

// Longer than the serial gaps between a tree's loops, and far shorter than a time slice.
constexpr std::chrono::microseconds spin_time{200};

// A longer wait suggests a shared core. Yielding it now, with no task in hand, makes it less likely
// to be taken in the middle of one, which would hold up the whole loop.
constexpr std::chrono::microseconds yield_after{20};

void relax() {
#if defined(KINDLING_X86)
  _mm_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

size_t checked_thread_count(int32_t count) {
  require(count >= 1 && count <= ThreadPool::max_threads, "The thread count is ", count,
          ", but it must be from 1 to ", ThreadPool::max_threads, ".");
  return count;
}

}  // namespace

template <typename Condition>
void ThreadPool::Signal::wait_until(const Condition& condition) {
  if (condition()) return;
  using Clock = std::chrono::steady_clock;
  const Clock::time_point start = Clock::now();
  for (Clock::duration waited{}; waited < spin_time; waited = Clock::now() - start) {
    if (waited > yield_after) std::this_thread::yield();
    for (int32_t spin = 0; spin < 64; ++spin) {
      if (condition()) return;
      relax();
    }
  }

  // Sequential consistency: either notify sees this sleeper, or the condition sees the change.
  std::unique_lock<std::mutex> lock(mutex_);
  ++sleepers_;
  changed_.wait(lock, condition);
  --sleepers_;
}

void ThreadPool::Signal::notify() {
  if (sleepers_ == 0) return;
  const std::lock_guard<std::mutex> lock(mutex_);
  changed_.notify_all();
}

ThreadPool::ThreadPool(int32_t thread_count) : stripes_(checked_thread_count(thread_count)) {}

ThreadPool::~ThreadPool() {
  stopping_ = true;
  work_.notify();
  for (std::thread& worker : workers_) worker.join();
}

void ThreadPool::run(int64_t count, Task task) {
  const int32_t threads = thread_count();
  if (count <= 1 || threads == 1) {
    for (int64_t index = 0; index < count; ++index) task(index, 0);
    return;
  }
  if (!started_) start_workers();

  const LoopClock::Lap lap(LoopClock::in_loops);
  task_ = &task;
  unfinished_ = count;
  int64_t end = 0;
  for (int32_t thread = 0; thread < threads; ++thread) {
    const int64_t size = count / threads + (thread < count % threads ? 1 : 0);
    end += size;
    stripes_[thread].end = end;
    stripes_[thread].remaining.store(size, std::memory_order_release);
  }
  ++loop_;
  work_.notify();

  take_tasks(0);
  done_.wait_until([&] { return unfinished_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::start_workers() {
  started_ = true;
  workers_.reserve(stripes_.size());
  try {
    for (int32_t thread = 1; thread < thread_count(); ++thread) {
      workers_.emplace_back([this, thread] { serve(thread); });
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch)
    // The process is at its limit of threads. Those that did start take the others' stripes.
  }
}

void ThreadPool::serve(int32_t thread) {
  for (uint64_t seen = 0;;) {
    work_.wait_until([&] { return loop_ != seen || stopping_; });
    if (stopping_) return;
    seen = loop_;
    take_tasks(thread);
  }
}

// A thread that arrives late may claim a task of the next loop. That is safe: it reads task_ and
// the stripe's end only after the claim, and neither changes while a claimed task is unfinished.
void ThreadPool::take_tasks(int32_t thread) {
  const int32_t threads = thread_count();
  int64_t finished = 0;
  for (int32_t step = 0; step < threads; ++step) {
    Stripe& stripe = stripes_[(thread + step) % threads];
    int64_t remaining = stripe.remaining.load(std::memory_order_relaxed);
    while (remaining > 0) {
      if (!stripe.remaining.compare_exchange_weak(remaining, remaining - 1)) continue;
      run_task(stripe.end - remaining, thread);
      ++finished;
      --remaining;
    }
  }
  if (finished > 0 && unfinished_.fetch_sub(finished) == finished) done_.notify();
}

void ThreadPool::run_task(int64_t task, int32_t thread) {
  const LoopClock::Lap lap(LoopClock::in_tasks);
  try {
    (*task_)(task, thread);
  } catch (...) {
    const std::lock_guard<std::mutex> lock(failure_mutex_);
    if (!failure_ || task < failed_task_) {
      failure_ = std::current_exception();
      failed_task_ = task;
    }
  }
}

}  // namespace kindling
