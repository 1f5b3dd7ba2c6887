#pragma once

#include <optional>
#include <vector>

#include "common/buffer.h"
#include "tree/category_order.h"
#include "tree/histogram_layout.h"
#include "tree/scalar_gains.h"

namespace kindling {

// Finds a node's best split on the host. It holds scratch memory, so each thread has its own.
//
// Candidates are scored as lists of their left sums, by one vector loop. Running sums and
// indicators are such lists as they stand, and a run of those features is scored at once. The other
// features are listed one by one.
class SplitSearch {
 public:
  using Range = HistogramLayout::Range;

  SplitSearch(const HistogramLayout& layout, InstructionSet set);

  // Replaces `best` if one of the query's features in the range has a better split. The order of
  // such calls does not matter. No feature of a sparse histogram may hold running sums.
  void improve(const SplitQuery& query, Range places, HistogramPart histogram,
               const SplitRules& rules, Split& best);
  void improve(const SplitQuery& query, Range places, SparseHistogram histogram,
               const SplitRules& rules, Split& best);

 private:
  using Place = HistogramLayout::Place;

  // The sums that a histogram holds of some consecutive slots.
  struct Held {
    int32_t slot(int64_t index) const {
      return static_cast<int32_t>(slots == nullptr ? first_slot + index : slots[index]);
    }

    const GradientSum* sums;
    int64_t count;
    int64_t plane_size;
    int32_t first_slot;
    const uint32_t* slots;  // null if it holds them all
  };

  template <typename Histogram>
  void search(const SplitQuery& query, Range places, Histogram histogram, const SplitRules& rules,
              Split& best);
  void mark_allowed(Range places, uint8_t flag);
  bool is_allowed(int32_t place) const {
    return allows_all_ || allowed_[layout_[place].feature] != 0;
  }
  int32_t end_of_run(int32_t first, int32_t limit) const;

  int32_t next_held_place(const HistogramPart&, int32_t place, int32_t) const { return place; }
  int32_t next_held_place(const SparseHistogram& histogram, int32_t place, int32_t end);
  Held take(const HistogramPart& histogram, int32_t first_slot, int32_t end_slot) const;
  Held take(const SparseHistogram& histogram, int32_t first_slot, int32_t end_slot);
  Held fill_gaps(const Held& held, const Place& place);
  Held accumulate(const Held& held);
  void load_sums(const Held& held);

  bool may_win(const Held& held) const;
  void search_run(int32_t first, int32_t end, const Held& held);
  void search_missing_left(const Place& place, const GradientSum* running);
  void search_thresholds(const Place& place, const Held& held);
  void search_random_threshold(const Place& place, Held held);
  void search_single_categories(const Place& place, Held held);
  void search_category_sets(const Place& place, Held held);

  template <typename VisitCandidates>
  std::optional<int64_t> offer_candidates(const Place& place, int64_t most,
                                          const VisitCandidates& visit_candidates);
  Winner score(Span<const GradientSum> lefts, int32_t direction, float gain_to_beat) const;
  float gain_to_beat(int32_t feature) const;
  void keep(const Place& place, float gain, const GradientSum* left, int64_t plane_size);
  void keep_threshold(int32_t first_right_bin, bool default_left);
  void keep_missing();

  const HistogramLayout& layout_;
  InstructionSet set_;
  std::vector<uint8_t> allowed_;  // by feature, and all zero between searches
  CategoryOrder order_;
  std::vector<FeatureSums> sums_;  // of one feature, for each output
  Buffer<GradientSum> filled_;     // backs those if they had gaps, or are made running
  Buffer<GradientSum> lefts_;      // a list for each output

  const SplitQuery* query_ = nullptr;
  const SplitRules* rules_ = nullptr;
  Split* best_ = nullptr;
  bool allows_all_ = false;
  const ScalarGains* scalar_gains_ = nullptr;
  int64_t taken_ = 0;  // of a sparse histogram's slots

  const Place* winner_ = nullptr;     // if this search has improved on `best`
  std::vector<GradientSum> missing_;  // of its feature, for each output
};

}  // namespace kindling
