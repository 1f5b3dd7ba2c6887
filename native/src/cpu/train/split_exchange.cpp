#include "cpu/train/split_exchange.h"

namespace kindling {
namespace {

void write(const Split& split, std::vector<int64_t>& words) {
  words.push_back(bit_cast<int32_t>(split.gain));
  if (!split.exists()) return;
  words.insert(words.end(), {split.feature, split.default_left, split.first_right_bin,
                             size_of(split.right_bins)});
  words.insert(words.end(), split.right_bins.begin(), split.right_bins.end());
  for (const GradientSum sum : split.left) words.insert(words.end(), {sum.gradient, sum.hessian});
}

Split read(const int64_t*& next, int64_t outputs) {
  const auto take = [&] { return static_cast<int32_t>(*next++); };
  Split split;
  split.gain = bit_cast<float>(take());
  if (!split.exists()) return split;
  split.feature = take();
  split.default_left = take() != 0;
  split.first_right_bin = take();
  split.right_bins.resize(take());
  for (int32_t& bin : split.right_bins) bin = take();
  split.left.resize(outputs);
  for (GradientSum& sum : split.left) {
    sum = {next[0], next[1]};
    next += 2;
  }
  return split;
}

}  // namespace

void agree_on_splits(Span<const HistogramTask> tasks, Communicator& communicator) {
  std::vector<const SplitQuery*> queries;
  for (const HistogramTask& task : tasks) {
    queries.push_back(&task.built);
    if (task.has_sibling) queries.push_back(&task.sibling);
  }
  std::vector<int64_t> words;
  for (const SplitQuery* query : queries) write(*query->best, words);
  words = communicator.allgather(std::move(words));

  const int64_t* next = words.data();
  for (int32_t rank = 0; rank < communicator.size(); ++rank) {
    for (const SplitQuery* query : queries) {
      Split offered = read(next, query->totals.size());
      if (rank == 0 || offered.beats(*query->best)) *query->best = std::move(offered);
    }
  }
}

}  // namespace kindling
