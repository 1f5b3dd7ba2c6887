#include "cuda/data/device_targets.h"
#include "cuda/primitives/radix_sort.h"
#include "cuda/primitives/search.h"
#include "cuda/runtime/launch.cuh"
#include "objective/ranking_loss.h"

namespace kindling::cuda {
namespace {

// With its query in the high half of its key, each place sorts among its own query's.
__global__ void __launch_bounds__(block_size)
    key_places_kernel(const int64_t* __restrict__ offsets, int64_t queries,
                      const float* __restrict__ values, const uint32_t* __restrict__ rows,
                      uint64_t* __restrict__ keys, uint32_t* __restrict__ places) {
  for_each_index(offsets[queries], [&](int64_t place) {
    const uint64_t query =
        partition_point(queries - 1, [&](int64_t index) { return offsets[index + 1] <= place; });
    keys[place] =
        query << 32 | math::to_descending_key(values[rows != nullptr ? rows[place] : place]);
    places[place] = static_cast<uint32_t>(place);
  });
}

__global__ void __launch_bounds__(block_size)
    keep_label_order_kernel(const uint32_t* __restrict__ order, const float* __restrict__ labels,
                            int64_t rows, uint32_t* __restrict__ by_label,
                            float* __restrict__ best_labels, int64_t ranks,
                            double* __restrict__ discounts) {
  for_each_index(rows, [&](int64_t place) {
    by_label[place] = order[place];
    best_labels[place] = labels[order[place]];
    if (place < ranks) discounts[place] = GainView::discount_of(place);
  });
}

}  // namespace

DeviceTargets::DeviceTargets(const Targets& targets, Stream& stream)
    : stream_(stream),
      rows_(targets.rows),
      labels_(stream.to_device(targets.labels)),
      weights_(stream.to_device(targets.weights)),
      base_margins_(stream.to_device(targets.base_margins)) {
  std::vector<int64_t> offsets = targets.group_offsets;
  if (offsets.empty()) offsets.assign(1, 0);
  if (offsets.back() < rows_) offsets.push_back(rows_);
  for (size_t query = 1; query < offsets.size(); ++query) {
    longest_query_ = std::max(longest_query_, offsets[query] - offsets[query - 1]);
  }
  query_offsets_ = stream.to_device(offsets);
}

QueriesView DeviceTargets::queries() {
  if (!sorted_labels_) {
    SortedLabels sorted{DeviceArray<uint32_t>(rows_), DeviceArray<float>(rows_),
                        DeviceArray<double>(longest_query_)};
    launch(stream_, keep_label_order_kernel, thread_for_each(stream_, rows_),
           order_descending(labels(), nullptr), labels(), rows_, sorted.rows.data(),
           sorted.labels.data(), longest_query_, sorted.discounts.data());
    stream_.wait();
    sorted_labels_ = std::move(sorted);
  }
  return {query_count(), query_offsets_.data(), sorted_labels_->rows.data(),
          sorted_labels_->labels.data(), sorted_labels_->discounts.data()};
}

const uint32_t* DeviceTargets::order_descending(const float* values, const uint32_t* rows) const {
  auto keys = DoubleBuffer<uint64_t>::in_scratch(stream_, rows_);
  auto places = DoubleBuffer<uint32_t>::in_scratch(stream_, rows_);
  launch(stream_, key_places_kernel, thread_for_each(stream_, rows_), query_offsets_.data(),
         query_count(), values, rows, keys.current, places.current);
  sort_pairs(stream_, keys, places, rows_, 32 + bits_for(query_count()));
  return places.current;
}

}  // namespace kindling::cuda
