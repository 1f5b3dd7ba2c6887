#include "common/thread_pool.h"

#include <gtest/gtest.h>

#include <chrono>

#include "common/error.h"
#include "common/loop_clock.h"

namespace kindling {
namespace {

TEST(ThreadPool, RunsEachTaskOnceAcrossManyShortLoops) {
  for (const int32_t threads : {1, 2, 3, 8}) {
    ThreadPool pool(threads);
    for (int64_t loop = 0; loop < 2000; ++loop) {
      std::vector<int32_t> runs(loop % 23);
      pool.run(loop % 23, [&](int64_t task, int32_t) { ++runs[task]; });
      ASSERT_EQ(runs, std::vector<int32_t>(loop % 23, 1));
    }
  }
}

TEST(ThreadPool, GivesEachThreadItsOwnScratchIndex) {
  ThreadPool pool(4);
  std::vector<int64_t> totals(4);
  pool.run_blocks(100'000, 7, [&](int64_t begin, int64_t end, int32_t thread) {
    for (int64_t item = begin; item < end; ++item) totals.at(thread) += item;
  });
  EXPECT_EQ(totals[0] + totals[1] + totals[2] + totals[3], int64_t{100'000} * 99'999 / 2);
}

TEST(ThreadPool, ClocksOnlySharedLoopsAndOnlyOnRequest) {
  const auto is_clocked = [](bool running, int32_t threads, int64_t tasks) {
    const auto wait_for_a_tick = [](int64_t, int32_t) {
      const auto start = std::chrono::steady_clock::now();
      while (std::chrono::steady_clock::now() == start) continue;
    };
    LoopClock::in_loops = 0;
    LoopClock::in_tasks = 0;
    LoopClock::running = running;
    ThreadPool(threads).run(tasks, wait_for_a_tick);
    LoopClock::running = false;
    EXPECT_EQ(LoopClock::in_loops > 0, LoopClock::in_tasks > 0);
    return LoopClock::in_loops > 0;
  };
  EXPECT_TRUE(is_clocked(true, 2, 2));
  EXPECT_FALSE(is_clocked(false, 2, 2));
  EXPECT_FALSE(is_clocked(true, 1, 2));
  EXPECT_FALSE(is_clocked(true, 2, 1));
}

TEST(ThreadPool, WakesSleepingWorkers) {
  ThreadPool pool(2);
  for (int32_t loop = 0; loop < 5; ++loop) {
    std::atomic<int32_t> arrived{0};
    pool.run(2, [&](int64_t, int32_t) {
      ++arrived;
      while (arrived < 2) std::this_thread::yield();
    });
    EXPECT_EQ(arrived, 2);
    std::this_thread::sleep_for(std::chrono::milliseconds(3));
  }
}

TEST(ThreadPool, RethrowsTheLowestTasksExceptionAndCarriesOn) {
  ThreadPool pool(4);
  for (int32_t loop = 0; loop < 50; ++loop) {
    try {
      pool.run(100, [](int64_t task, int32_t) {
        if (task % 20 == 13) fail_at(task, -1, "Bad.");
      });
      FAIL() << "Nothing was thrown.";
    } catch (const Error& error) {
      ASSERT_EQ(error.row(), 13);
    }
  }
}

TEST(ThreadPool, RefusesAnImpossibleThreadCount) {
  EXPECT_THROW(ThreadPool(0), Error);
  EXPECT_THROW(ThreadPool(ThreadPool::max_threads + 1), Error);
}

}  // namespace
}  // namespace kindling
