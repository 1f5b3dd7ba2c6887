#include "cpu/predict/bit_block.h"

#include <algorithm>

#include "common/read_ahead.h"
#include "cpu/predict/bit_logic.h"
#include "cpu/predict/category_place.h"

namespace kindling {

BitBlock::BitBlock(const Forest& forest, const BitForest& bits, const Batch& batch,
                   InstructionSet set)
    : forest_(forest),
      bits_(bits),
      batch_(batch),
      set_(set),
      cells_(bits.sets.end_cell() + spare_planes),
      codes_(batch.is_sparse() ? 0 : bits.numbers.columns().size()),
      places_(bits.sets.columns().size() * bit_rows) {
  std::fill_n(cells_[0].words, RowBits::word_count, 0);
  std::fill_n(cells_[1].words, RowBits::word_count, UINT64_MAX);
}

void BitBlock::encode(int64_t begin, int64_t end, RowReader& reader) {
  if (rows_ == 0 && end - begin < bit_rows) std::fill_n(codes_.data(), codes_.size(), RowBytes{});
  rows_ = end - begin;
  answered_stage_ = -1;
  if (batch_.is_sparse()) {
    encode_sparse(begin, end);
  } else {
    encode_dense(begin, reader);
  }
  answer_digits(bits_.numbers, cells_.data(), set_);
}

void BitBlock::encode_dense(int64_t begin, RowReader& reader) {
  // Wide rows are read a few at a time, or they would leave the cache before they were encoded.
  constexpr int64_t cached_values = 4096;
  const int64_t step = strip_rows * (1 + cached_values / strip_rows / (batch_.columns() + 1));
  for (int64_t first = 0; first < rows_; first += step) {
    const int64_t last = std::min(rows_, first + step);
    const Rows rows = reader.read_unchecked(begin + first, begin + last);
    if constexpr (has_byte_kernels) {
      const bool finite = encode_rows(bits_.numbers.columns(), rows, first, codes_.data(), set_);
      if (!finite) reader.read(begin + first, begin + last);
    }
    for (int64_t index = 0; index < size_of(bits_.sets.columns()); ++index) {
      const BitSets::Column& column = bits_.sets.columns()[index];
      int32_t* places = &places_[index * bit_rows + first];
      for (int64_t row = 0; row < rows.count; ++row) {
        places[row] = category_place(column.dictionary, rows[row][column.slot]);
      }
    }
  }
  slice_codes(bits_.numbers, codes_.data(), cells_.data(), set_);
}

// Lists the entries with their features in place of slots, and gives their count.
int64_t BitBlock::list_entries(int64_t begin, int64_t end) {
  int64_t count = 0;
  const auto make_room = [&](int64_t more) {
    if (count + more > size_of(entries_)) entries_.resize(2 * (count + more));
  };
  const bool plain = batch_.are_plain(begin, end);
  for (int32_t row = 0; row < end - begin; ++row) {
    if (plain) {
      const Batch::PlainRow stored = batch_.plain_row(begin + row);
      make_room(stored.size);
      for (int64_t index = 0; index < stored.size; ++index) {
        entries_[count++] = {row, stored.columns[index], stored.values[index]};
      }
    } else {
      batch_.for_each_entry(begin + row, [&](int32_t feature, float value) {
        make_room(1);
        entries_[count++] = {row, feature, value};
      });
    }
  }
  return count;
}

// Each entry is written, and then kept or not: whether the trees use its feature is too hard to
// predict for a branch.
Span<const SlotEntry> BitBlock::read_entries(int64_t begin, int64_t end) {
  const int64_t count = list_entries(begin, end);
  SlotEntry* kept = entries_.data();
  const NumberIndex& slots = forest_.slots();
  read_ahead(
      count, [&](int64_t index) { return slots.find(entries_[index].slot); },
      [&](int64_t index, int32_t slot) {
        *kept = {entries_[index].row, slot, entries_[index].value};
        kept += slot >= 0;
      });
  return {entries_.data(), kept - entries_.data()};
}

// The time follows the entries, but for clearing the planes.
void BitBlock::encode_sparse(int64_t begin, int64_t end) {
  std::fill(cells_.data() + bits_.numbers.first_planes()[0],
            cells_.data() + bits_.numbers.first_answer(), RowBits{});
  std::fill(places_.begin(), places_.end(), missing_place);
  const Span<const SlotEntry> entries = read_entries(begin, end);
  if constexpr (has_byte_kernels) {
    encode_entries(bits_.numbers.columns(), bits_.numbers.first_planes(), entries, cells_.data());
  }
  if (bits_.sets.columns().empty()) return;
  for (const SlotEntry& entry : entries) {
    const int64_t column = bits_.sets.column_of(entry.slot);
    if (column < 0) continue;
    places_[column * bit_rows + entry.row] =
        category_place(bits_.sets.columns()[column].dictionary, entry.value);
  }
}

void BitBlock::answer_stage(int32_t stage) {
  for (const SetTable& table : bits_.sets.tables(stage)) {
    const int32_t* places = &places_[int64_t{table.column} * bit_rows];
    if (table.shuffled.empty()) {
      answer_sets(table, places, rows_, cells_.data(), set_);
    } else if constexpr (has_byte_kernels) {
      answer_shuffled_sets(table.shuffled, places, cells_.data());
    }
  }
}

void BitBlock::add_tree(int64_t index, Planes<float> margins) {
  const BitTree& tree = bits_.trees[index];
  if (tree.stage != answered_stage_) answer_stage(tree.stage);
  answered_stage_ = tree.stage;
  LeafCodes leaves;
  find_leaf_codes(bits_, tree, cells_.data(), leaves, set_);

  const ForestTree& shape = forest_.trees()[index];
  const float* values = &bits_.values[tree.first_value];
  for (int32_t output = 0; output < shape.leaf_size; ++output, values += tree.value_count()) {
    float* plane = margins[shape.output + output];
    if (tree.code_bits() > 8) {
      for (int64_t row = 0; row < rows_; ++row) {
        plane[row] += values[leaves.low_bytes()[row] + 256 * leaves.high_bytes()[row]];
      }
    } else if constexpr (has_byte_kernels) {
      add_leaf_values(leaves.low_bytes(), tree.code_bits(), values, {plane, rows_}, set_);
    }
  }
}

}  // namespace kindling
