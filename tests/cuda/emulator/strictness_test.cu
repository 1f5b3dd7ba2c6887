// Each test commits one of the mistakes that a GPU would let pass on a lucky day.
#include <gmock/gmock.h>

#include <set>

#include "cuda/primitives/warp.cuh"
#include "emulator/control.h"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

using ::testing::HasSubstr;

class Emulator : public GpuTest {
 protected:
  // Gives the error of a launch and the wait after it. A fault spoils a stream, so it has its own.
  template <typename... Parameters, typename... Arguments>
  std::string fault_of(void (*kernel)(Parameters...), Shape shape, Arguments... arguments) {
    Stream own(stream().device());
    return error_of([&] {
      launch(own, kernel, shape, arguments...);
      own.wait();
    });
  }

  std::vector<unsigned> output_of(void (*kernel)(unsigned*), Shape shape, int64_t count) {
    const auto output = stream().to_device(std::vector<unsigned>(count));
    launch(stream(), kernel, shape, output.data());
    return stream().to_host(output.data(), count);
  }
};

__global__ void record_arrivals(unsigned* log) {
  log[1 + atomicAdd(log, 1U)] = blockIdx.x * blockDim.x + threadIdx.x;
}

TEST_F(Emulator, OrdersBlocksAndThreadsByTheSeed) {
  const auto arrivals = [&](uint64_t seed) {
    kindling_emulator_set_seed(seed);
    return output_of(record_arrivals, {4, 64}, 257);
  };
  std::set<unsigned> first_blocks;
  std::set<unsigned> first_threads;
  for (uint64_t seed = 0; seed < 16; ++seed) {
    const std::vector<unsigned> log = arrivals(seed);
    EXPECT_EQ(log, arrivals(seed));
    EXPECT_EQ(std::set<unsigned>(log.begin() + 1, log.end()).size(), 256U);
    first_blocks.insert(log[1] / 64);
    first_threads.insert(log[1] % 64);
  }
  EXPECT_GT(first_blocks.size(), 2U);
  EXPECT_GT(first_threads.size(), 8U);
}

template <bool Synchronized>
__global__ void read_neighbour(unsigned* output) {
  __shared__ unsigned values[warp_size];
  values[threadIdx.x] = threadIdx.x;
  if (Synchronized) __syncwarp();
  output[threadIdx.x] = values[threadIdx.x ^ 1];
}

TEST_F(Emulator, RunsNoWarpInLockstep) {
  std::vector<unsigned> expected(warp_size);
  for (unsigned lane = 0; lane < warp_size; ++lane) expected[lane] = lane ^ 1;
  EXPECT_EQ(output_of(read_neighbour<true>, {1, warp_size}, warp_size), expected);
  EXPECT_NE(output_of(read_neighbour<false>, {1, warp_size}, warp_size), expected);
}

__global__ void read_then_clear_shared(unsigned* output) {
  __shared__ unsigned fixed;
  auto& dynamic = *reinterpret_cast<unsigned*>(dynamic_shared_bytes);
  output[2 * blockIdx.x] = fixed;
  output[2 * blockIdx.x + 1] = dynamic;
  fixed = dynamic = 0;
}

TEST_F(Emulator, FillsNewMemoryWithGarbage) {
  EXPECT_THAT(output_of(read_then_clear_shared, {3, 1, 4}, 6), ::testing::Each(::testing::Ne(0U)));
  stream().to_device(std::vector<uint8_t>(1000));  // freed at once, so the next takes its place
  const DeviceArray<uint8_t> fresh(1000);
  EXPECT_THAT(stream().to_host(fresh.data(), 1000), ::testing::Each(::testing::Ne(0)));
}

__global__ void skip_barrier() {
  if (threadIdx.x != 40) __syncthreads();
}

__global__ void split_barrier() {
  if (threadIdx.x < 32) {  // NOLINT(bugprone-branch-clone)
    __syncthreads();
  } else {
    __syncthreads();
  }
}

TEST_F(Emulator, RejectsADivergentBarrier) {
  EXPECT_THAT(fault_of(skip_barrier, {1, 64}), HasSubstr("never reach a __syncthreads"));
  EXPECT_THAT(fault_of(split_barrier, {1, 64}), HasSubstr("different __syncthreads"));
  EXPECT_EQ(fault_of(skip_barrier, {1, 40}), "");
}

__global__ void shuffle_among(unsigned callers, unsigned mask, int source) {
  if ((callers >> lane_index() & 1) != 0) __shfl_sync(mask, 1, source);
}

__global__ void mix_operations() {
  if (lane_index() < 16) __ballot_sync(all_lanes, 1);
  if (lane_index() >= 16) __syncwarp();
}

TEST_F(Emulator, RejectsAWrongMask) {
  EXPECT_EQ(fault_of(shuffle_among, {1, 32}, 0xFFU, 0xFFU, 7), "");
  EXPECT_THAT(fault_of(shuffle_among, {1, 32}, 0xFFU, all_lanes, 0), HasSubstr("wrong mask"));
  EXPECT_THAT(fault_of(shuffle_among, {1, 20}, all_lanes, all_lanes, 0), HasSubstr("wrong mask"));
  EXPECT_THAT(fault_of(shuffle_among, {1, 32}, 0xFFU, 0x7FU, 0), HasSubstr("not in its own mask"));
  EXPECT_THAT(fault_of(shuffle_among, {1, 32}, 0xFFU, 0xFFU, 8), HasSubstr("reads a lane"));
  EXPECT_THAT(fault_of(mix_operations, {1, 32}), HasSubstr("wrong mask"));
}

__global__ void vote(unsigned* output) {
  output[lane_index()] = __match_any_sync(all_lanes, lane_index() % 4);
  if (lane_index() < 8) output[32] = __ballot_sync(0xFF, lane_index() % 2);
}

TEST_F(Emulator, MatchesAndCountsVotes) {
  const std::vector<unsigned> output = output_of(vote, {1, 32}, 33);
  for (int lane = 0; lane < 32; ++lane) EXPECT_EQ(output[lane], 0x11111111U << lane % 4);
  EXPECT_EQ(output[32], 0xAAU);
}

__global__ void use_shared(int index) {
  __shared__ volatile char fixed[1024];
  fixed[0] = 1;
  dynamic_shared_bytes[index] = fixed[0];
}

TEST_F(Emulator, RejectsALaunchOverTheLimits) {
  EXPECT_THAT(fault_of(use_shared, {1, 1025, 1}, 0), HasSubstr("block is empty or too large"));
  EXPECT_THAT(fault_of(use_shared, {{1, 65536}, 1, 1}, 0), HasSubstr("grid is empty or too large"));
  EXPECT_EQ(fault_of(use_shared, {1, 1024, 47 << 10}, 0), "");
  EXPECT_THAT(fault_of(use_shared, {1, 1, (47 << 10) + 1}, 0), HasSubstr("too much shared"));
  EXPECT_THAT(fault_of(use_shared, {1, 1, 200 << 10}, 0), HasSubstr("shared memory"));
}

__global__ void write_at(unsigned* output, int index) { output[index] = 7; }

__global__ void add_to_local() {
  unsigned local = 0;
  atomicAdd(&local, 1U);
}

TEST_F(Emulator, KeepsHostAndDeviceMemoryApart) {
  const DeviceArray<unsigned> array(1);
  EXPECT_DEATH(*static_cast<volatile unsigned*>(array.data()) = 1, "");
  std::vector<unsigned> host(2);
  EXPECT_THAT(fault_of(write_at, {1, 1}, host.data(), 0),
              HasSubstr("outside this device's memory"));
  EXPECT_THAT(fault_of(add_to_local, {1, 1}), HasSubstr("neither shared nor device"));
  EXPECT_THAT(error_of([&] { stream().upload(array.data(), 1, host.data()); }),
              HasSubstr("direction"));
  EXPECT_THAT(error_of([&] { stream().upload(host.data(), 2, array.data()); }),
              HasSubstr("out of bounds"));
}

TEST_F(Emulator, CatchesAccessPastTheEnd) {
  const DeviceArray<unsigned> array(5);
#ifdef __SANITIZE_ADDRESS__
  EXPECT_DEATH(fault_of(write_at, {1, 1}, array.data(), 5), "AddressSanitizer");
  EXPECT_DEATH(fault_of(use_shared, {1, 1, 16}, 16), "AddressSanitizer");
#else
  EXPECT_THAT(fault_of(use_shared, {1, 1, 16}, 16), HasSubstr("past its dynamic shared memory"));
  EXPECT_THAT(fault_of(write_at, {1, 1}, array.data(), 5), HasSubstr("past the end"));
#endif
}

TEST_F(Emulator, SeesAnOverrunOfScratchMemoryWhenThePoolIsOff) {
  const auto overrun = [&](bool pooled) {
    const PoolSetting setting(pooled);
    Stream own(stream().device());
    launch(own, write_at, {1, 1}, own.scratch<unsigned>(5), 5);
    return error_of([&] { own.wait(); });
  };
  EXPECT_EQ(overrun(true), "");
#ifdef __SANITIZE_ADDRESS__
  EXPECT_DEATH(overrun(false), "AddressSanitizer");
#else
  EXPECT_THAT(overrun(false), HasSubstr("past the end"));
#endif
}

TEST_F(Emulator, DelaysWorkUntilASynchronisation) {
  const DeviceArray<unsigned> array(1);
  unsigned sent = 1;
  unsigned received = 0;
  stream().upload(&sent, 1, array.data());
  stream().download(array.data(), 1, &received);
  sent = 2;
  EXPECT_EQ(received, 0U);
  stream().wait();
  EXPECT_EQ(received, 2U);
}

TEST_F(Emulator, OrdersStreamsOnlyByEvents) {
  const auto array = stream().to_device(std::vector<unsigned>{0});
  Stream other(stream().device());
  launch(stream(), write_at, {1, 1}, array.data(), 0);
  EXPECT_EQ(other.to_host(array.data(), 1)[0], 0U);

  cudaEvent_t written = nullptr;
  ASSERT_EQ(cudaEventCreateWithFlags(&written, cudaEventDisableTiming), cudaSuccess);
  ASSERT_EQ(cudaEventRecord(written, stream().handle()), cudaSuccess);
  ASSERT_EQ(cudaStreamWaitEvent(other.handle(), written, 0), cudaSuccess);
  EXPECT_EQ(other.to_host(array.data(), 1)[0], 7U);
  EXPECT_EQ(cudaEventSynchronize(written), cudaSuccess);
  EXPECT_EQ(cudaEventDestroy(written), cudaSuccess);
}

TEST_F(Emulator, KeepsDevicesApart) {
  const DeviceArray<unsigned> on_first(1);
  kindling_emulator_set_device_count(2);
  {
    const Device second = open_device(1);
    const DeviceScope scope(second);
    Stream own(second);
    EXPECT_THAT(error_of([&] {
                  launch(own, write_at, {1, 1}, on_first.data(), 0);
                }),
                HasSubstr("outside this device's memory"));
    EXPECT_THAT(error_of([&] { stream().wait(); }), HasSubstr("not one of the current device"));
  }
  kindling_emulator_set_device_count(1);
  EXPECT_THAT(error_of([] { open_device(1); }), HasSubstr("there is no GPU 1"));
}

TEST_F(Emulator, InjectsFailuresOnce) {
  kindling_emulator_fail_allocation(1);
  const DeviceArray<unsigned> array(1);
  EXPECT_THAT(error_of([] { DeviceArray<char>(77); }),
              ::testing::ContainsRegex("77 bytes are wanted, and [0-9]+ of [0-9]+ are free"));
  kindling_emulator_fail_launch(0);
  EXPECT_THAT(fault_of(write_at, {1, 1}, array.data(), 0), HasSubstr("failed to launch"));
  kindling_emulator_fail_kernel(0);
  EXPECT_THAT(fault_of(write_at, {1, 1}, array.data(), 0), HasSubstr("failed to finish"));
  EXPECT_EQ(fault_of(write_at, {1, 1}, array.data(), 0), "");
}

TEST_F(Emulator, CountsWhatIsNotFreed) {
  const int64_t before = live_resources();
  {
    const DeviceArray<char> device(1);
    const PinnedArray<char> pinned(1);
    const Stream other(stream().device());
    EXPECT_EQ(live_resources(), before + 3);
  }
  EXPECT_EQ(live_resources(), before);
}

}  // namespace
}  // namespace kindling::cuda
