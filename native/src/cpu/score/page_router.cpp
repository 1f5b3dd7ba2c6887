#include "cpu/score/page_router.h"

#include <numeric>

#include "common/read_ahead.h"

namespace kindling {
namespace {

// A code below the first wraps around to a large one, so one comparison serves.
template <typename Code>
bool is_in_range(Code code, CodedTree::Step step) {
  return static_cast<Code>(code - static_cast<Code>(step.first)) <= static_cast<Code>(step.span);
}

template <typename Code>
void move_passing_rows(const Code* codes, CodedTree::Step step, uint8_t new_leaf,
                       Span<uint8_t> leaves) {
  const auto old_leaf = static_cast<uint8_t>(step.leaf);
  for (int64_t row = 0; row < leaves.size(); ++row) {
    const bool moves = (leaves[row] == old_leaf) & is_in_range(codes[row], step);
    leaves[row] = moves ? new_leaf : leaves[row];
  }
}

// Puts the rows that pass last, and returns how many do not. Each row is written to both sides and
// kept by one, so that no branch follows the data.
template <typename Passes>
int32_t put_passing_last(Span<uint16_t> rows, InstructionSet set, Passes passes) {
  std::array<uint16_t, CodedRows::most_page_rows> passing;
  int64_t passed = 0;
  const auto read = [&](int64_t index) { return std::pair(rows[index], passes(rows[index])); };
  run_vectorised(set, [&, rows] {
    int64_t count = 0;
    read_ahead<4>(rows.size(), read, [&](int64_t index, std::pair<uint16_t, bool> tested) {
      const auto [row, moves] = tested;
      rows[index - count] = passing[count] = row;
      count += int64_t{moves};
    });
    passed = count;
  });
  const int64_t stayed = rows.size() - passed;
  std::copy_n(passing.data(), passed, rows.data() + stayed);
  return static_cast<int32_t>(stayed);
}

}  // namespace

void PageRouter::add_tree(const CodedTree& tree, int64_t page) {
  const auto count = static_cast<int32_t>(
      std::min<int64_t>(rows_.page_rows(), margins_.rows - page * rows_.page_rows()));
  const bool can_scan = tree.set_words.empty() && tree.leaf_count() <= UINT8_MAX + 1;
  can_scan ? add_by_scans(tree, page, count) : add_by_partitions(tree, page, count);
}

void PageRouter::add_by_scans(const CodedTree& tree, int64_t page, int32_t count) {
  constexpr int32_t padding = CodedRows::padding;
  alignas(64) std::array<uint8_t, CodedRows::most_page_rows> leaves;
  const Span<uint8_t> padded(leaves.data(), (count + padding - 1) / padding * int64_t{padding});
  std::fill(padded.begin(), padded.end(), 0);
  uint8_t new_leaf = 0;
  for (const CodedTree::Step& step : tree.steps) {
    ++new_leaf;
    const auto scan = [&](auto* codes) {
      run_vectorised(set_, [&] { move_passing_rows(codes, step, new_leaf, padded); });
    };
    std::visit(scan, rows_.column(step.feature, page, scratch_));
  }
  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    const float* values = &tree.values[int64_t{output} * tree.leaf_count()];
    float* margins = margins_[tree.output + output] + page * rows_.page_rows();
    for (int32_t row = 0; row < count; ++row) margins[row] += values[leaves[row]];
  }
}

void PageRouter::add_by_partitions(const CodedTree& tree, int64_t page, int32_t count) {
  std::array<uint16_t, CodedRows::most_page_rows> order;
  std::iota(order.begin(), order.begin() + count, uint16_t{0});
  const auto rows_of = [&](RowRange range) {
    return Span<uint16_t>(order.data() + range.begin, range.end - range.begin);
  };
  ranges_.assign(1, {0, count});
  for (const CodedTree::Step& step : tree.steps) {
    const RowRange range = ranges_[step.leaf];
    const auto partition = [&, step](auto* codes) {
      if (!step.has_set()) {
        return put_passing_last(rows_of(range), set_,
                                [=](uint16_t row) { return is_in_range(codes[row], step); });
      }
      const uint32_t* words = &tree.set_words[step.first_word];
      return put_passing_last(rows_of(range), set_,
                              [=](uint16_t row) { return test_bit<uint32_t>(words, codes[row]); });
    };
    int32_t middle = range.begin;
    if (range.begin < range.end) {
      middle += std::visit(partition, rows_.column(step.feature, page, scratch_));
    }
    ranges_[step.leaf].end = middle;
    ranges_.push_back({middle, range.end});
  }
  const float* value = tree.values.data();
  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    float* margins = margins_[tree.output + output] + page * rows_.page_rows();
    for (const RowRange range : ranges_) {
      const float own = *value++;
      for (const uint16_t row : rows_of(range)) margins[row] += own;
    }
  }
}

}  // namespace kindling
