#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "common/error.h"
#include "cuda/runtime/stream.h"
#include "math/random.h"

namespace kindling::cuda {

constexpr KindlingDevice first_gpu{KINDLING_DEVICE_KIND_CUDA, 0};

// These two differ between the emulator and hardware, where schedules cannot be chosen.
void choose_schedule(uint64_t seed);
int64_t live_resources();

// Gives the message of what the body throws, or nothing.
inline std::string error_of(const std::function<void()>& body) {
  try {
    body();
    return "";
  } catch (const Error& error) {
    return error.what();
  }
}

// A test with a stream on GPU 0. It is skipped if there is no GPU, and fails if it leaks.
class GpuTest : public ::testing::Test {
 protected:
  void SetUp() override {
    const std::string reason = error_of([] { open_device(0); });
    if (!reason.empty()) GTEST_SKIP() << reason;
    live_before_ = live_resources();
    const Device device = open_device(0);
    scope_ = std::make_unique<DeviceScope>(device);
    stream_ = std::make_unique<Stream>(device);
  }

  void TearDown() override {
    stream_.reset();
    EXPECT_EQ(live_resources(), live_before_);
  }

  Stream& stream() { return *stream_; }

  // Sizes around a warp, a block and a tile, each under several schedules and with other data.
  static void for_each_size_and_schedule(const std::function<void(int64_t, RandomKey)>& body) {
    for (const int64_t size : {0, 1, 31, 33, 257, 2049}) {
      for (uint64_t seed = 0; seed < 3 && !HasFailure(); ++seed) {
        SCOPED_TRACE(concatenate("size ", size, ", seed ", seed));
        choose_schedule(seed);
        body(size, RandomKey(seed).with(size));
      }
    }
  }

 private:
  int64_t live_before_ = 0;
  std::unique_ptr<DeviceScope> scope_;
  std::unique_ptr<Stream> stream_;
};

}  // namespace kindling::cuda
