#include "cpu/predict/bit_sets.h"

#include <algorithm>
#include <utility>

#include "cpu/predict/category_place.h"

namespace kindling {
namespace {

constexpr int32_t page_sets = 64;

// A page costs about as much time as this many shuffled sets.
constexpr int64_t shuffles_per_page = 16;

// A page spends a word on each of a feature's categories, however few and small its sets are.
// Each set allows this many bits, and more for each word that it takes in the forest.
constexpr int64_t table_bits_per_set = 4096;
constexpr int64_t table_bits_per_set_word = 256;

// The pages that each slot would take in all stages, if no set repeated.
std::vector<int64_t> count_pages(const Forest& forest, const std::vector<bool>& is_shuffled) {
  std::vector<int64_t> pages(is_shuffled.size());
  std::map<int32_t, int64_t> stage_sets;  // by slot
  int64_t cells = 0;
  for (const ForestTree& tree : forest.trees()) {
    if (cells >= BitSets::stage_cells) {
      stage_sets.clear();
      cells = 0;
    }
    for (const Node& node : Span<const Node>(&forest.nodes()[tree.root], tree.node_count)) {
      if (!node.is_categorical()) continue;
      if (is_shuffled[node.slot]) {
        ++cells;
      } else if (stage_sets[node.slot]++ % page_sets == 0) {
        ++pages[node.slot];
        cells += page_sets;
      }
    }
  }
  return pages;
}

}  // namespace

BitSets::BitSets(const Forest& forest, int32_t first_cell)
    : column_of_(forest.slots().size(), -1),
      first_cell_(first_cell),
      next_cell_(first_cell),
      end_cell_(first_cell) {
  if (!forest.has_categories()) return;
  std::vector<NumberIndex> dictionaries = forest.codes_by_slot();
  std::vector<int64_t> splits(column_of_.size());
  std::map<int32_t, int64_t> allowed_bits;  // by slot
  for (const Node& node : forest.nodes()) {
    if (!node.is_categorical()) continue;
    const int64_t words = forest.view().sets[node.set_index()].word_count;
    ++splits[node.slot];
    allowed_bits[node.slot] += table_bits_per_set + table_bits_per_set_word * words;
  }
  std::vector<bool> is_shuffled(column_of_.size());
  std::vector<int64_t> pages = count_pages(forest, is_shuffled);
  for (const auto& [slot, allowed] : allowed_bits) {
    is_shuffled[slot] = place_count(dictionaries[slot]) <= ShuffledSet::most_places &&
                        splits[slot] < shuffles_per_page * pages[slot];
  }
  pages = count_pages(forest, is_shuffled);  // The stages are now longer.
  for (const auto& [slot, allowed] : allowed_bits) {
    if (pages[slot] * page_sets * place_count(dictionaries[slot]) > allowed) continue;
    column_of_[slot] = static_cast<int32_t>(columns_.size());
    columns_.push_back({slot, std::move(dictionaries[slot]), is_shuffled[slot]});
  }
}

BitSelection BitSets::ask(const Forest& forest, const Node& split) {
  const int32_t column = column_of(split.slot);
  OpenTable& table = open_tables_[column];
  Set set{member_places(forest, split, columns_[column].dictionary), forest.is_default_left(split)};
  const int32_t bit =
      table.bits.try_emplace(std::move(set), static_cast<int32_t>(table.bits.size())).first->second;
  const int32_t page_cells = columns_[column].is_shuffled ? 1 : page_sets;
  if (bit == page_cells * size_of(table.pages)) {
    table.pages.push_back(std::exchange(next_cell_, next_cell_ + page_cells));
  }
  return {cell_at(table.pages[bit / page_cells] + bit % page_cells)};
}

double BitSets::stage_cycles(int32_t stage, double rows) const {
  double cycles = 0;
  for (const SetTable& table : stages_[stage]) {
    cycles += 100 + (400 + 1.2 * rows) * static_cast<double>(table.pages.size()) +
              60 * static_cast<double>(table.shuffled.size());
  }
  return cycles;
}

void BitSets::close_stage() {
  std::vector<SetTable>& tables = stages_.emplace_back();
  for (const auto& [column, open] : open_tables_) {
    tables.push_back(columns_[column].is_shuffled ? list_shuffled(column, open)
                                                  : tabulate(column, open));
  }
  open_tables_.clear();
  end_cell_ = std::max(end_cell_, std::exchange(next_cell_, first_cell_));
}

// Where missing values go right, the rows that pass are those with any other category.
SetTable BitSets::tabulate(int32_t column, const OpenTable& open) const {
  const int64_t width = size_of(open.pages);
  const int64_t places = place_count(columns_[column].dictionary);
  SetTable table{column, open.pages, std::vector<uint64_t>(places * width), {}};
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

SetTable BitSets::list_shuffled(int32_t column, const OpenTable& open) {
  SetTable table{column, {}, {}, std::vector<ShuffledSet>(open.bits.size())};
  for (const auto& [set, index] : open.bits) {
    const auto& [members, default_left] = set;
    ShuffledSet& shuffled = table.shuffled[index];
    shuffled.cell = open.pages[index];
    for (const int32_t place : members)
      shuffled.passes[place / 8] |= static_cast<uint8_t>(1 << (place % 8));
    if (default_left) continue;
    for (uint8_t& byte : shuffled.passes) byte = static_cast<uint8_t>(~byte);
    shuffled.passes[0] ^= 1 << missing_place;
  }
  return table;
}

}  // namespace kindling
