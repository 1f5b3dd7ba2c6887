#include "cpu/train/histogram_builder.h"

#include <utility>

#include "common/communicator.h"
#include "cpu/train/histogram_kernels.h"

namespace kindling {
namespace {

template <typename Sum>
Buffer<Sum> make_tile() {
  Buffer<Sum> tile(tile_columns<Sum> * tile_stride);
  std::fill_n(tile.data(), tile.size(), Sum{});
  return tile;
}

// A block is read past its end for prefetches, which any number suits.
Buffer<uint32_t> make_block() {
  static_assert(prefetch_distance >= list_overshoot);
  Buffer<uint32_t> ids(max_packed_rows + prefetch_distance);
  std::fill_n(ids.data(), ids.size(), 0);
  return ids;
}

}  // namespace

HistogramBuilder::HistogramBuilder(const BinnedMatrix& matrix, const HistogramLayout& layout,
                                   const RowPartition& partition, const TreeGradients& gradients,
                                   InstructionSet set)
    : matrix_(matrix),
      layout_(layout),
      partition_(partition),
      gradients_(gradients),
      set_(set),
      rows_(make_block()),
      next_rows_(make_block()),
      pairs_(max_packed_rows),
      packed_tile_(make_tile<int64_t>()),
      wide_tile_(make_tile<GradientSum>()) {}

void HistogramBuilder::sum(const Section& section, SampledRows own, SampledRows next, Write write,
                           HistogramPart histogram) {
  if (section.has_untiled && std::exchange(write, Write::add) == Write::replace) {
    for (int32_t output = 0; output < layout_.outputs(); ++output) {
      const Span<int64_t> sums =
          as_integers(histogram.at(output, section.first_slot), section.slots);
      std::fill(sums.begin(), sums.end(), 0);
    }
  }
  sum_blocks(section, own, next, write, histogram, nullptr);
}

SparseHistogram HistogramBuilder::sum_sparsely(const Section& section, SampledRows rows) {
  const int64_t sums = int64_t{layout_.outputs()} * section.slots;
  if (size_of(scattered_) < sums) {
    scattered_.resize(sums);
    reached_.resize(section.slots + word_bits);
  }
  const HistogramPart scattered{scattered_.data(), section.first_slot, section.slots};
  sum_blocks(section, rows, {}, Write::add, scattered, reached_.data());

  const Span<const uint32_t> slots = list_reached(section);
  sparse_sums_.ensure(layout_.outputs() * slots.size());
  GradientSum* next = sparse_sums_.data();
  for (int32_t output = 0; output < layout_.outputs(); ++output) {
    for (const uint32_t slot : slots) {
      *next++ = std::exchange(*scattered.at(output, static_cast<int32_t>(slot)), {});
    }
  }
  return {slots, sparse_sums_.data()};
}

// Tiles do not tell which of their slots a row has reached, so all those count.
Span<const uint32_t> HistogramBuilder::list_reached(const Section& section) {
  for (int32_t column = section.first_column; column < section.end_column; ++column) {
    const Bundle& bundle = matrix_.rows().bytes.bundles[column];
    const int32_t last = bundle.features.back();
    uint8_t* flags = reached_.data() - section.first_slot;
    std::fill(flags + matrix_.first_slots()[bundle.features[0]],
              flags + matrix_.first_slots()[last] + matrix_.cuts().bin_count(last), 1);
  }
  reached_bits_.ensure(words_for(section.slots));
  pack_flags({reached_.data(), section.slots}, reached_bits_.data());
  std::fill_n(reached_.data(), section.slots, 0);
  sparse_slots_.ensure(section.slots + list_overshoot);
  return {sparse_slots_.data(), list_set_bits({reached_bits_.data(), words_for(section.slots)},
                                              section.first_slot, set_, sparse_slots_.data())};
}

// Kernels read the row after the last, so that one must be real.
Span<const uint32_t> HistogramBuilder::read_block(SampledRows& rows, Buffer<uint32_t>& ids) const {
  const int64_t count = partition_.read(rows, {ids.data(), max_packed_rows});
  std::fill_n(ids.data() + count, prefetch_distance, count == 0 ? 0 : ids[count - 1]);
  return {ids.data(), count};
}

void HistogramBuilder::sum_blocks(const Section& section, SampledRows own, SampledRows next,
                                  Write write, HistogramPart histogram, uint8_t* reached) {
  const bool looks_ahead = section.end_column - section.first_column > tile_columns<int64_t>;
  Span<const uint32_t> rows = read_block(own, rows_);
  for (bool is_last = false; !is_last; write = Write::add) {
    is_last = own.empty();
    const Span<const uint32_t> next_rows =
        read_block(is_last && looks_ahead ? next : own, next_rows_);
    for (int32_t output = 0; output < layout_.outputs(); ++output) {
      const HistogramPart plane{histogram.at(output, section.first_slot), section.first_slot,
                                section.slots};
      const auto sum_block = [&](const auto* values, auto& tile) {
        sum_bytes(section, rows, values, tile.data(), write, plane);
        if (section.has_untiled) sum_untiled(section, rows, values, plane, reached);
      };
      gradients_.is_narrow() ? sum_block(gradients_.packed(output), packed_tile_)
                             : sum_block(gradients_.wide(output), wide_tile_);
    }
    std::swap(rows_, next_rows_);
    rows = next_rows;
  }
}

template <typename Sum>
void HistogramBuilder::sum_bytes(const Section& section, Span<const uint32_t> rows,
                                 const Sum* values, Sum* tile, Write write, HistogramPart plane) {
  const Panel<uint8_t>& panel = matrix_.rows().bytes;
  int32_t first = section.first_column;
  const int32_t end = section.end_column;
  for (int32_t tiles = (end - first + tile_columns<Sum> - 1) / tile_columns<Sum>; tiles > 0;
       --tiles) {
    const int32_t columns = (end - first) / tiles;
    const uint32_t* later_rows = tiles == 1 ? next_rows_.data() : rows.data();
    add_to_tile(rows, later_rows, values, panel.by_row.data() + panel.offset(first),
                panel.stride(first), columns, tile);
    for (int32_t index = 0; index < columns; ++index, ++first) {
      flush_column(tile + index * tile_stride, panel.bundles[first], matrix_, write, set_, plane);
    }
  }
}

// A column at a time: its sums are many, and only one column's stay in cache.
template <typename Sum>
void HistogramBuilder::sum_untiled(const Section& section, Span<const uint32_t> rows,
                                   const Sum* values, HistogramPart plane, uint8_t* reached) {
  GradientSum* pairs = pairs_.data();
  gather_pairs(rows, values, set_, pairs);
  const SlotSums target{plane.sums, reached};
  if (matrix_.is_sparse()) return add_to_histogram(rows, pairs, matrix_.rows().sparse, target);

  const BinnedRows& binned = matrix_.rows();
  const auto sum_columns = [&](const auto& panel, int64_t first_place) {
    const int64_t end = std::min(section.places.end - first_place, panel.width());
    for (int64_t column = std::max<int64_t>(section.places.first - first_place, 0); column < end;
         ++column) {
      const int32_t slot = layout_[static_cast<int32_t>(first_place + column)].first_slot;
      add_to_histogram(rows, pairs, panel, column, slot - section.first_slot, target);
    }
  };
  sum_columns(binned.shorts, layout_.size() - binned.words.width() - binned.shorts.width());
  sum_columns(binned.words, layout_.size() - binned.words.width());
}

}  // namespace kindling
