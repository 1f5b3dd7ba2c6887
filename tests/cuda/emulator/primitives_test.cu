#include <numeric>

#include "cuda/primitives/block.cuh"
#include "cuda/primitives/sort.cuh"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

using Primitives = GpuTest;

__global__ void scan(const int64_t* values, int64_t count, int64_t* sums) {
  __shared__ WarpSlots<int64_t> slots;
  sums[count] = block_exclusive_scan(
      count, [&](int64_t index) { return values[index]; },
      [&](int64_t index, int64_t sum) { sums[index] = sum; }, slots);
}

TEST_F(Primitives, BlockScanEqualsTheHosts) {
  for_each_size_and_schedule([&](int64_t count, RandomKey random) {
    std::vector<int64_t> values(count);
    for (int64_t index = 0; index < count; ++index) {
      values[index] = static_cast<int64_t>(random.bits(index)) >> 16;
    }
    std::vector<int64_t> expected(count + 1);
    std::partial_sum(values.begin(), values.end(), expected.begin() + 1);

    const auto input = stream().to_device(values);
    const DeviceArray<int64_t> sums(count + 1);
    launch(stream(), scan, {1}, input.data(), count, sums.data());
    EXPECT_EQ(stream().to_host(sums.data(), count + 1), expected);
  });
}

__global__ void find_greatest(const uint64_t* keys, uint32_t* winners) {
  if (holds_greatest(keys[threadIdx.x])) atomicOr(winners + warp_index(), 1U << lane_index());
}

TEST_F(Primitives, OnlyTheFirstLaneWithTheGreatestKeyHoldsIt) {
  std::vector<uint64_t> keys(block_size);
  for (int thread = 0; thread < block_size; ++thread) {
    keys[thread] = uint64_t{RandomKey(1).below(thread, 4)} << 32 | RandomKey(2).below(thread, 3);
  }
  std::vector<uint32_t> expected;
  for (auto warp = keys.begin(); warp != keys.end(); warp += warp_size) {
    expected.push_back(1U << (std::max_element(warp, warp + warp_size) - warp));
  }
  const auto input = stream().to_device(keys);
  const auto winners = stream().to_device(std::vector<uint32_t>(warps_per_block));
  launch(stream(), find_greatest, {1}, input.data(), winners.data());
  EXPECT_EQ(stream().to_host(winners.data(), warps_per_block), expected);
}

__global__ void sort(uint32_t* keys, uint32_t count) { block_sort(keys, count); }

TEST_F(Primitives, BlockSortEqualsTheHosts) {
  for_each_size_and_schedule([&](int64_t count, RandomKey random) {
    std::vector<uint32_t> keys(count);
    for (int64_t index = 0; index < count; ++index) keys[index] = random.below(index, 500);
    const auto sorted = stream().to_device(keys);
    launch(stream(), sort, {1, 96}, sorted.data(), static_cast<uint32_t>(count));
    std::sort(keys.begin(), keys.end());
    EXPECT_EQ(stream().to_host(sorted.data(), count), keys);
  });
}

TEST_F(Primitives, PoolGivesSeparateMemoryAndReusesIt) {
  const PoolSetting pooled(true);
  Pool pool(Place::device, [] {});
  const auto take_all = [&] {
    std::vector<char*> taken;
    for (const int64_t bytes : {1, 700'000, 700'000, 5'000'000}) {
      taken.push_back(static_cast<char*>(pool.take(bytes)));
      stream().fill_bytes(taken.back(), bytes, taken.size());
    }
    return taken;
  };
  const std::vector<char*> first = take_all();
  for (size_t index = 0; index < first.size(); ++index) {
    EXPECT_EQ(stream().to_host(first[index], 1)[0], static_cast<char>(index + 1));
  }
  pool.reclaim_all();
  EXPECT_EQ(take_all(), first);
}

}  // namespace
}  // namespace kindling::cuda
