#include <cub/device/device_radix_sort.cuh>

#include "cuda/primitives/radix_sort.h"
#include "cuda/runtime/check.cuh"

namespace kindling::cuda {
namespace {

constexpr int64_t most_sorted_items = INT32_MAX;

// CUB is called twice: to say how much temporary memory it needs, and then with that.
template <typename Algorithm>
void run_cub(Stream& stream, int64_t count, const Algorithm& algorithm) {
  if (count > most_sorted_items) {
    fail(KINDLING_STATUS_UNSUPPORTED, "A GPU sorts at most ", most_sorted_items,
         " values at once, but ", count, " are needed. Share the rows among more workers.");
  }
  stream.await_peers();
  size_t bytes = 0;
  check(algorithm(nullptr, bytes, static_cast<int>(count)), "plan a kernel");
  check(algorithm(stream.scratch<std::byte>(static_cast<int64_t>(bytes)), bytes,
                  static_cast<int>(count)),
        "launch a kernel");
}

template <typename T>
DoubleBuffer<T> from_cub(cub::DoubleBuffer<T> buffers) {
  return {buffers.Current(), buffers.Alternate()};
}

}  // namespace

void sort_keys(Stream& stream, DoubleBuffer<uint64_t>& keys, int64_t count, int first_bit,
               int end_bit) {
  if (count == 0) return;
  cub::DoubleBuffer<uint64_t> own(keys.current, keys.spare);
  run_cub(stream, count, [&](void* memory, size_t& bytes, int items) {
    return cub::DeviceRadixSort::SortKeys(memory, bytes, own, items, first_bit, end_bit,
                                          stream.handle());
  });
  keys = from_cub(own);
}

void sort_pairs(Stream& stream, DoubleBuffer<uint64_t>& keys, DoubleBuffer<uint32_t>& values,
                int64_t count, int end_bit) {
  if (count == 0) return;
  cub::DoubleBuffer<uint64_t> own_keys(keys.current, keys.spare);
  cub::DoubleBuffer<uint32_t> own_values(values.current, values.spare);
  run_cub(stream, count, [&](void* memory, size_t& bytes, int items) {
    return cub::DeviceRadixSort::SortPairs(memory, bytes, own_keys, own_values, items, 0, end_bit,
                                           stream.handle());
  });
  keys = from_cub(own_keys);
  values = from_cub(own_values);
}

}  // namespace kindling::cuda
