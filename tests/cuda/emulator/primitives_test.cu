#include <numeric>

#include "cuda/primitives/block.cuh"
#include "cuda/primitives/running_sums.h"
#include "cuda/primitives/sort.cuh"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

using Primitives = GpuTest;

__global__ void claim_places(const int64_t* counts, int64_t* claimed, int64_t* firsts) {
  __shared__ WarpSlots<int64_t> slots;
  const int64_t thread = int64_t{blockIdx.x} * block_size + threadIdx.x;
  const PrefixSum<int64_t> sum = block_prefix_sum(counts[thread], slots);
  firsts[thread] = claim_for_block(claimed, sum.total, slots) + sum.before;
}

TEST_F(Primitives, ThreadsClaimEveryPlaceOnce) {
  for_each_size_and_schedule([&](int64_t size, RandomKey random) {
    const int64_t blocks = divide_up(size, block_size);
    std::vector<int64_t> counts(blocks * block_size);
    for (int64_t index = 0; index < size; ++index) counts[index] = random.below(index, 4);
    const auto input = stream().to_device(counts);
    const auto claimed = stream().to_device(std::vector<int64_t>{0});
    const DeviceArray<int64_t> firsts(size_of(counts));
    launch(stream(), claim_places, block_for_each(blocks), input.data(), claimed.data(),
           firsts.data());

    const int64_t total = std::accumulate(counts.begin(), counts.end(), int64_t{0});
    ASSERT_EQ(stream().to_host(claimed.data(), 1)[0], total);
    const std::vector<int64_t> found = stream().to_host(firsts.data(), size);
    std::vector<int32_t> claims(total);
    for (int64_t index = 0; index < size; ++index) {
      for (int64_t own = 0; own < counts[index]; ++own) ++claims.at(found[index] + own);
    }
    EXPECT_EQ(claims, std::vector<int32_t>(total, 1));
  });
}

TEST_F(Primitives, RunningSumsEqualTheHosts) {
  for_each_size_and_schedule([&](int64_t size, RandomKey random) {
    std::vector<uint64_t> values(9 * size);
    for (size_t index = 0; index < values.size(); ++index) values[index] = random.bits(index);
    const auto sums = stream().to_device(values);
    make_running_sums(stream(), sums.data(), sums.size());
    std::partial_sum(values.begin(), values.end(), values.begin());
    EXPECT_TRUE(stream().to_host(sums.data(), sums.size()) == values);
  });
}

__global__ void find_greatest(const uint64_t* keys, uint32_t* winners) {
  atomicOr(winners + warp_index(), 1U << lane_of_greatest(keys[threadIdx.x]));
}

TEST_F(Primitives, AllLanesNameTheFirstWithTheGreatestKey) {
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
