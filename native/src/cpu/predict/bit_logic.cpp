#include "cpu/predict/bit_logic.h"

#include <algorithm>

#include "cpu/predict/bit_registers.h"

namespace kindling {
namespace {

// Results go to consecutive cells. A processor may hold each load until the addresses of all
// earlier stores are known, and so those must not come from memory.
template <typename Register>
class CellLogic {
  using Part = typename Register::Part;
  static constexpr int32_t part_count = Register::part_count;

 public:
  CellLogic(Register /*width*/, RowBits* cells) : cells_(cells) {}

  void select(Span<const BitSelection> selections, int32_t first_cell) const {
    RowBits* result = cells_ + first_cell;
    for (const BitSelection& selection : selections) {
      Part selected[part_count];
      select(selection, selected);
      for (int32_t part = 0; part < part_count; ++part)
        Register::parts(*result)[part] = selected[part];
      ++result;
    }
  }

  void pass_boundaries(Span<const BitSplit> splits) const {
    RowBits* past = cells_ + Cells::first_boundary;
    for (const BitSplit& split : splits) {
      Part passes[part_count];
      select(split.passes, passes);
      const Part* lower = at(split.lower);
      const Part* upper = at(split.upper);
      for (int32_t part = 0; part < part_count; ++part) {
        Register::parts(*past)[part] = upper[part] | (lower[part] & passes[part]);
      }
      ++past;
    }
  }

  // Gives three planes of the Gray code.
  void flip_bits(Span<const BitOctave> octaves, RowBits* planes) const {
    Part low[part_count] = {};
    Part middle[part_count] = {};
    Part high[part_count] = {};
    for (const BitOctave& octave : octaves) {
      const auto past = [&](int32_t step) { return at(octave[step - 1]); };
      for (int32_t part = 0; part < part_count; ++part) {
        low[part] ^= past(1)[part] ^ past(3)[part] ^ past(5)[part] ^ past(7)[part];
        middle[part] ^= past(2)[part] ^ past(6)[part];
        high[part] ^= past(4)[part];
      }
    }
    for (int32_t part = 0; part < part_count; ++part) {
      Register::parts(planes[0])[part] = low[part];
      Register::parts(planes[1])[part] = middle[part];
      Register::parts(planes[2])[part] = high[part];
    }
  }

 private:
  const Part* at(Cell cell) const {
    return reinterpret_cast<const Part*>(reinterpret_cast<const uint64_t*>(cells_) + cell);
  }

  void select(const BitSelection& selection, Part* result) const {
    const Part* mask = at(selection.mask);
    const Part* if_set = at(selection.if_set);
    const Part* if_clear = at(selection.if_clear);
    for (int32_t part = 0; part < part_count; ++part) {
      result[part] = (mask[part] & if_set[part]) | (~mask[part] & if_clear[part]);
    }
  }

  RowBits* cells_;
};

// Word w of answers[b] becomes that of the row whose bit will be there after transposing.
void fetch_words(const uint64_t* words, int64_t width, const int32_t* places, int64_t rows,
                 RowBits* answers) {
  for (int32_t bit = 0; bit < 64; ++bit) {
    if (RowBits::row_at(0, bit) >= rows) continue;
    const int32_t* first = places + RowBits::row_at(0, bit);
    for (int32_t word = 0; word < RowBits::word_count; ++word) {
      answers[bit].words[word] = words[first[RowBits::row_at(word, 0)] * width];
    }
  }
}

}  // namespace

void slice_codes(const BitNumbers& numbers, const RowBytes* codes, RowBits* cells,
                 InstructionSet set) {
  run_on_registers(set, [&](auto width) {
    using Register = decltype(width);
    const int32_t* first_planes = numbers.first_planes();
    for (int32_t column = 0; column < numbers.columns().size(); ++column) {
      Register::template transpose_fields<1>(codes[column].parts, cells + first_planes[column]);
    }
  });
}

void answer_digits(const BitNumbers& numbers, RowBits* cells, InstructionSet set) {
  run_on_registers(set, [&](auto width) {
    CellLogic(width, cells).select(numbers.selections(), numbers.first_answer());
  });
}

void answer_sets(const SetTable& table, const int32_t* places, int64_t rows, RowBits* cells,
                 InstructionSet set) {
  for (int64_t page = 0; page < size_of(table.pages); ++page) {
    RowBits* answers = cells + table.pages[page];
    fetch_words(&table.lines[page], size_of(table.pages), places, rows, answers);
    run_on_registers(set, [&](auto width) { decltype(width)::transpose_words(answers); });
  }
}

void find_leaf_codes(const BitForest& forest, const BitTree& tree, RowBits* cells,
                     LeafCodes& leaves, InstructionSet set) {
  run_on_registers(set, [&](auto width) {
    using Register = decltype(width);
    const CellLogic logic(width, cells);
    logic.pass_boundaries({forest.splits.data() + tree.first_split, tree.leaf_count - 1});
    const bool has_high_bytes = tree.leaf_count > 256;
    const BitOctave* octaves = forest.octaves.data() + tree.first_octave;
    for (int32_t power = 0; power < (has_high_bytes ? BitForest::octave_powers : 3); ++power) {
      logic.flip_bits({octaves, tree.octave_count(power)}, leaves.planes + int64_t{3} * power);
      octaves += tree.octave_count(power);
    }
    Register::template transpose_fields<1>(leaves.planes, leaves.planes);
    if (!has_high_bytes) return;
    std::fill(leaves.planes + 12, leaves.planes + 16, RowBits{});
    Register::template transpose_fields<1>(leaves.planes + 8, leaves.planes + 8);
  });
}

}  // namespace kindling
