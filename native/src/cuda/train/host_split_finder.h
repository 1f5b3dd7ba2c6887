#pragma once

#include "common/context.h"
#include "cuda/train/histograms.h"
#include "tree/split_search.h"

namespace kindling::cuda {

// Finds the splits of vector leaves: the device's histograms are copied back for SplitSearch.
class HostSplitFinder {
 public:
  HostSplitFinder(const Cuts& cuts, int32_t outputs, Stream& stream, const Context& context)
      : stream_(stream), executor_(context.executor) {
    while (size_of(searches_) < executor_.thread_count()) {
      searches_.emplace_back(cuts, cuts.first_slots(), outputs, context.instruction_set);
    }
  }

  void find(Span<const SplitQuery> queries, const Histograms& histograms, const SplitRules& rules) {
    std::vector<const GradientSum*> received;
    for (const SplitQuery& query : queries) {
      const int64_t size = query.features.empty() ? 0 : histograms.buffer_size();
      received.push_back(stream_.receive(histograms.buffer(query.buffer), size).data());
    }
    stream_.wait();
    executor_.run(queries.size(), [&](int64_t index, int32_t thread) {
      const SplitQuery& query = queries[index];
      searches_[thread].find(query, query.features, received[index], rules, *query.best);
    });
  }

 private:
  Stream& stream_;
  Executor& executor_;
  std::vector<SplitSearch> searches_;
};

}  // namespace kindling::cuda
