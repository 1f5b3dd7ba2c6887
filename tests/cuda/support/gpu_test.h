#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "common/error.h"
#include "cuda/runtime/stream.h"
#include "math/random.h"
#include "math/scalar.h"

namespace kindling::cuda {

constexpr KindlingDevice first_gpu{KINDLING_DEVICE_KIND_CUDA, 0};

// These differ between the emulator and hardware, where schedules cannot be chosen.
void choose_schedule(uint64_t seed);
int64_t live_resources();
std::string nccl_library();

// Set by --small, for a sanitizer that makes kernels a hundred times slower.
inline bool small_cases_only = false;

// Turns the pools of new streams on or off for as long as it lives.
class PoolSetting {
 public:
  explicit PoolSetting(bool enabled) : previous_(Pool::enabled.exchange(enabled)) {}
  PoolSetting(const PoolSetting&) = delete;
  PoolSetting& operator=(const PoolSetting&) = delete;
  ~PoolSetting() { Pool::enabled = previous_; }

 private:
  bool previous_;
};

// Gives the message of what the body throws, or nothing.
inline std::string error_of(const std::function<void()>& body) {
  try {
    body();
    return "";
  } catch (const Error& error) {
    return error.what();
  }
}

// Unlike ==, this tells -0 from 0, and one NaN from another.
template <typename T>
::testing::AssertionResult same_bits(const std::vector<T>& found, const std::vector<T>& expected) {
  using Bits = typename math::Format<T>::Bits;
  if (found.size() != expected.size()) {
    return ::testing::AssertionFailure() << found.size() << " values, not " << expected.size();
  }
  for (size_t index = 0; index < found.size(); ++index) {
    if (bit_cast<Bits>(found[index]) == bit_cast<Bits>(expected[index])) continue;
    return ::testing::AssertionFailure()
           << concatenate("value ", index, " of ", found.size(), " is ", found[index], " (bits ",
                          bit_cast<Bits>(found[index]), "), not ", expected[index], " (bits ",
                          bit_cast<Bits>(expected[index]), ")");
  }
  return ::testing::AssertionSuccess();
}

// A test with a stream on GPU 0. It fails if there is no GPU, and on the emulator if it leaks.
class GpuTest : public ::testing::Test {
 protected:
  void SetUp() override {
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
  // Then more than the device has threads, so that a grid-stride loop over them goes round.
  void for_each_size_and_schedule(const std::function<void(int64_t, RandomKey)>& body) {
    const auto run = [&](int64_t size, uint64_t seed) {
      if (HasFailure()) return;
      SCOPED_TRACE(concatenate("size ", size, ", seed ", seed));
      choose_schedule(seed);
      body(size, RandomKey(seed).with(size));
    };
    for (const int64_t size : {0, 1, 31, 33, 257, 2049}) {
      for (const uint64_t seed : {0, 1, 2}) run(size, seed);
    }
    const Device& device = stream().device();
    const int64_t threads = device.multiprocessors * device.threads_per_multiprocessor;
    if (!small_cases_only) run(threads + threads / 4 + 1, 3);
  }

 private:
  int64_t live_before_ = 0;
  std::unique_ptr<DeviceScope> scope_;
  std::unique_ptr<Stream> stream_;
};

}  // namespace kindling::cuda
