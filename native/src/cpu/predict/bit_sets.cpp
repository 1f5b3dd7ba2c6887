#include "cpu/predict/bit_sets.h"

#include <algorithm>
#include <utility>

#include "cpu/predict/category_place.h"

namespace kindling {
namespace {

constexpr int32_t page_sets = 64;

// A table spends a bit on each of a feature's categories for each set, however small the set is.
// It may spend this many, and more for each word that the set takes in the forest.
constexpr int64_t table_bits_per_set = 4096;
constexpr int64_t table_bits_per_set_word = 256;

}  // namespace

BitSets::BitSets(const Forest& forest, int32_t first_cell)
    : column_of_(forest.slots().size(), -1),
      first_cell_(first_cell),
      next_cell_(first_cell),
      end_cell_(first_cell) {
  if (!forest.has_categories()) return;
  std::vector<NumberIndex> dictionaries = forest.codes_by_slot();
  std::map<int32_t, int64_t> spare_bits;  // by slot
  for (const Node& node : forest.nodes()) {
    if (!node.is_categorical()) continue;
    const int64_t words = forest.view().sets[node.set_index()].word_count;
    spare_bits[node.slot] +=
        table_bits_per_set + table_bits_per_set_word * words - dictionaries[node.slot].size();
  }
  for (const auto& [slot, spare] : spare_bits) {
    if (spare < 0) continue;
    column_of_[slot] = static_cast<int32_t>(columns_.size());
    columns_.push_back({slot, std::move(dictionaries[slot])});
  }
}

BitSelection BitSets::ask(const Forest& forest, const Node& split) {
  const int32_t column = column_of(split.slot);
  OpenTable& table = open_tables_[column];
  Set set{member_places(forest, split, columns_[column].dictionary), forest.is_default_left(split)};
  const int32_t bit =
      table.bits.try_emplace(std::move(set), static_cast<int32_t>(table.bits.size())).first->second;
  if (bit == page_sets * size_of(table.pages)) {
    table.pages.push_back(std::exchange(next_cell_, next_cell_ + page_sets));
  }
  return {cell_at(table.pages[bit / page_sets] + bit % page_sets)};
}

void BitSets::close_stage() {
  std::vector<SetTable>& tables = stages_.emplace_back();
  for (const auto& [column, open] : open_tables_) tables.push_back(tabulate(column, open));
  open_tables_.clear();
  end_cell_ = std::max(end_cell_, std::exchange(next_cell_, first_cell_));
}

// Where missing values go right, the rows that pass are those with any other category.
SetTable BitSets::tabulate(int32_t column, const OpenTable& open) const {
  const int64_t width = size_of(open.pages);
  const int64_t places = place_count(columns_[column].dictionary);
  SetTable table{column, open.pages, std::vector<uint64_t>(places * width)};
  std::vector<uint64_t> inverted(width);
  for (const auto& [set, bit] : open.bits) {
    const auto& [members, default_left] = set;
    const uint64_t mask = uint64_t{1} << (bit % page_sets);
    for (const int32_t place : members) table.lines[place * width + bit / page_sets] |= mask;
    if (!default_left) inverted[bit / page_sets] |= mask;
  }
  for (int64_t place = missing_place + 1; place < places; ++place) {
    for (int64_t page = 0; page < width; ++page)
      table.lines[place * width + page] ^= inverted[page];
  }
  return table;
}

}  // namespace kindling
