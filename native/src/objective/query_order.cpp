#include "objective/query_order.h"

#include "math/scalar.h"
#include "objective/sorted_runs.h"

namespace kindling {
namespace {

// Enough for their counts to fill several vector registers, and to stay in them.
constexpr int64_t keys_in_tile = 32;

// Beyond this, comparing all pairs is slower than a radix sort.
constexpr int64_t most_counted = 8 * keys_in_tile;

// It compares all pairs, a vector at a time and with no branch. The arrays hold whole tiles.
void count_lesser_keys(const int32_t* keys, int64_t size, int32_t* counts) {
  for (int64_t first = 0; first < size; first += keys_in_tile) {
    std::array<int32_t, keys_in_tile> lesser{};
    for (const int32_t other : Span<const int32_t>(keys, size)) {
      for (int64_t lane = 0; lane < keys_in_tile; ++lane) {
        lesser[lane] += other < keys[first + lane] ? 1 : 0;
      }
    }
    std::copy(lesser.begin(), lesser.end(), counts + first);
  }
}

}  // namespace

Span<const uint32_t> QueryOrder::descending(Span<const float> values) {
  order_.resize(values.size());
  values.size() <= most_counted ? order_by_counting(values) : order_by_digits(values);
  return order_;
}

void QueryOrder::order_by_counting(Span<const float> values) {
  const int64_t size = values.size();
  std::array<int32_t, most_counted> keys{};  // signed, since AVX2 compares no others
  std::array<int32_t, most_counted> tie_starts;
  run_vectorised(set_, [&] {
    for (int64_t index = 0; index < size; ++index) {
      keys[index] = static_cast<int32_t>(math::to_descending_key(values[index]) ^ 0x80000000U);
    }
    count_lesser_keys(keys.data(), size, tie_starts.data());
  });
  std::array<int16_t, most_counted> placed{};  // of each tie
  for (int64_t index = 0; index < size; ++index) {
    const int32_t start = tie_starts[index];
    order_[start + placed[start]++] = static_cast<uint32_t>(index);
  }
}

void QueryOrder::order_by_digits(Span<const float> values) {
  const int64_t size = values.size();
  items_.resize(2 * size);
  for (int64_t index = 0; index < size; ++index) {
    items_[index] = {math::to_descending_key(values[index]), static_cast<uint32_t>(index)};
  }
  const Span<Item> sorted = sort_by_key<Item>({items_.data(), size}, &items_[size]);
  for (int64_t rank = 0; rank < size; ++rank) order_[rank] = sorted[rank].index;
}

}  // namespace kindling
