#include "data/quantile_cuts.h"

#include <algorithm>
#include <set>

#include "data/cut_selection.h"

namespace kindling {
namespace {

// Taking out one common value makes the bins lighter, which may show another.
constexpr int32_t most_passes = 4;

// One column's ranks, one for each unit of weight, and the ranges that its common values hold.
class WeightedRanks {
 public:
  WeightedRanks(int64_t total, int64_t bins) : total_(total), rest_(total), bins_(bins) {}

  void add_common(int64_t begin, int64_t end) {
    common_.emplace(begin, end);
    rest_ -= end - begin;
    if (begin > 0) edges_.insert(begin);
    if (end < total_) edges_.insert(end);
  }

  // The quantiles 0, 1/n, ... 1 of the other values, where n is the bins that the edges leave. A
  // common value repeats among them once for each edge that it will add, so n stays positive.
  std::vector<int64_t> quantile_ranks() const {
    const int64_t divisions = bins_ - size_of(edges_);
    std::vector<int64_t> ranks;
    auto next = common_.begin();
    int64_t skipped = 0;
    for (int64_t step = 0; step <= divisions; ++step) {
      const int64_t rank =  // floor(rest * step / divisions), without overflow
          std::min(rest_ - 1, rest_ / divisions * step + rest_ % divisions * step / divisions);
      for (; next != common_.end() && next->first <= rank + skipped; ++next) {
        skipped += next->second - next->first;
      }
      ranks.push_back(rank + skipped);
    }
    return ranks;
  }

  // Where each bin starts, and then the last rank of all.
  std::vector<int64_t> bin_ranks() const {
    const std::vector<int64_t> quantiles = quantile_ranks();
    std::set<int64_t> starts = edges_;
    starts.insert(0);
    starts.insert(quantiles.begin() + 1, quantiles.end() - 1);
    std::vector<int64_t> ranks(starts.begin(), starts.end());
    ranks.push_back(total_ - 1);
    return ranks;
  }

 private:
  int64_t total_;
  int64_t rest_;
  int64_t bins_;
  std::set<std::pair<int64_t, int64_t>> common_;
  std::set<int64_t> edges_;
};

// For each key that repeats, itself and the next integer: their ranks bound its range.
std::vector<uint32_t> bracket_repeats(const std::vector<uint32_t>& keys) {
  std::vector<uint32_t> brackets;
  for (size_t index = 1; index < keys.size(); ++index) {
    const uint32_t key = keys[index];
    if (key == keys[index - 1] && (index == 1 || key != keys[index - 2])) {
      brackets.insert(brackets.end(), {key, key + 1});
    }
  }
  return brackets;
}

}  // namespace

std::vector<std::vector<float>> cut_at_quantiles(const SortedRange& columns,
                                                 Span<const int64_t> bins,
                                                 Communicator& communicator) {
  const int64_t count = columns.count();
  const std::vector<int64_t> totals = find_total_weights(columns, communicator);

  std::vector<WeightedRanks> weighted;
  RankLists ranks(count);
  for (int64_t column = 0; column < count; ++column) {
    weighted.emplace_back(totals[column], bins[column]);
    if (bins[column] > 0) ranks[column] = weighted[column].quantile_ranks();
  }

  for (int32_t pass = 1; pass < most_passes; ++pass) {
    KeyLists brackets = find_keys(columns, ranks, communicator);
    for (std::vector<uint32_t>& keys : brackets) keys = bracket_repeats(keys);
    const RankLists common_ranges = find_ranks(columns, brackets, communicator);
    for (int64_t column = 0; column < count; ++column) {
      const std::vector<int64_t>& found = common_ranges[column];
      for (size_t index = 0; index < found.size(); index += 2) {
        weighted[column].add_common(found[index], found[index + 1]);
      }
      ranks[column] = found.empty() ? std::vector<int64_t>() : weighted[column].quantile_ranks();
    }
  }

  for (int64_t column = 0; column < count; ++column) {
    if (bins[column] > 0) ranks[column] = weighted[column].bin_ranks();
  }
  std::vector<std::vector<float>> cuts;
  for (std::vector<uint32_t>& keys : find_keys(columns, ranks, communicator)) {
    std::vector<float>& own = cuts.emplace_back();
    if (keys.empty()) continue;
    const uint32_t maximum = keys.back();
    keys.erase(std::unique(keys.begin(), keys.end() - 1), keys.end());
    own = cut_between_values(keys, maximum);
  }
  return cuts;
}

}  // namespace kindling
