// Which rows of a block pass a categorical split?
//
// No set is searched. A table gives each of a feature's categories a line, with a bit for each set.
// Fetching one word of each row's line, and transposing those words, fills a page of 64 answers.
// Few sets repeat, so the trees are taken in stages, whose answers fit the second-level cache.
//
// Among many features, each would leave its pages nearly empty. Where such a feature's places fit a
// byte, a shuffle tests each of its sets alone.
#pragma once

#include <array>
#include <map>

#include "cpu/predict/bit_cells.h"
#include "predict/forest.h"

namespace kindling {

struct ShuffledSet {
  static constexpr int32_t most_places = 256;

  std::array<uint8_t, most_places / 8> passes;  // a bit for each category_place
  int32_t cell;
};

// A stage's sets on one feature, either in pages or shuffled.
struct SetTable {
  int32_t column;
  std::vector<int32_t> pages;   // the first of the 64 cells that each word of a line fills
  std::vector<uint64_t> lines;  // by category_place, a word for each page
  std::vector<ShuffledSet> shuffled;
};

class BitSets {
 public:
  struct Column {
    int32_t slot;
    NumberIndex dictionary;
    bool is_shuffled;
  };

  // A stage ends with the tree that passes this.
  static constexpr int32_t stage_cells = 4096;

  BitSets(const Forest& forest, int32_t first_cell);

  const std::vector<Column>& columns() const { return columns_; }
  // Gives -1 for a slot without sets, or whose table would be out of proportion to them.
  int32_t column_of(int32_t slot) const { return column_of_[slot]; }

  int32_t stage_count() const { return static_cast<int32_t>(stages_.size()); }
  const std::vector<SetTable>& tables(int32_t stage) const { return stages_[stage]; }
  // A rough cost of answering a stage for a block.
  double stage_cycles(int32_t stage, double rows) const;
  int32_t end_cell() const { return end_cell_; }

  // The rows that go to split.child + 1, once the stage that is open has been answered.
  BitSelection ask(const Forest& forest, const Node& split);
  bool is_stage_full() const { return next_cell_ - first_cell_ >= stage_cells; }
  void close_stage();

 private:
  // The places of the categories that go right, and whether missing values go left.
  using Set = std::pair<std::vector<int32_t>, bool>;

  struct OpenTable {
    std::map<Set, int32_t> bits;
    std::vector<int32_t> pages;  // of one cell each, if the column is shuffled
  };

  SetTable tabulate(int32_t column, const OpenTable& open) const;
  static SetTable list_shuffled(int32_t column, const OpenTable& open);

  std::vector<Column> columns_;
  std::vector<int32_t> column_of_;
  std::vector<std::vector<SetTable>> stages_;
  std::map<int32_t, OpenTable> open_tables_;  // by column
  int32_t first_cell_;
  int32_t next_cell_;
  int32_t end_cell_;
};

}  // namespace kindling
