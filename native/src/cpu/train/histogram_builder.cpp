#include "cpu/train/histogram_builder.h"

#include "cpu/train/histogram_kernels.h"

namespace kindling {
namespace {

template <typename Sum>
Buffer<Sum> make_tile() {
  Buffer<Sum> tile(tile_columns<Sum> * tile_stride);
  std::fill_n(tile.data(), tile.size(), Sum{});
  return tile;
}

// Stale ids are still rows, so a block may be read past its end for a prefetch.
Buffer<uint32_t> make_block() {
  Buffer<uint32_t> ids(max_packed_rows + prefetch_distance);
  std::fill_n(ids.data(), ids.size(), 0);
  return ids;
}

GradientSum to_pair(int64_t packed) { return unpack(packed); }
GradientSum to_pair(GradientSum pair) { return pair; }

}  // namespace

HistogramBuilder::HistogramBuilder(const BinnedMatrix& matrix, const RowPartition& partition,
                                   const TreeGradients& gradients, int32_t outputs,
                                   InstructionSet set)
    : matrix_(matrix),
      partition_(partition),
      gradients_(gradients),
      outputs_(outputs),
      set_(set),
      rows_(make_block()),
      next_rows_(make_block()),
      pairs_(max_packed_rows),
      packed_tile_(make_tile<int64_t>()),
      wide_tile_(make_tile<GradientSum>()) {
  find_untiled_slots();
}

void HistogramBuilder::find_untiled_slots() {
  std::vector<bool> tiled(matrix_.cuts().feature_count());
  for (const Bundle& bundle : matrix_.rows().bytes.bundles) {
    for (const int32_t feature : bundle.features) tiled[feature] = true;
  }
  const Span<const int32_t> first_slots = matrix_.first_slots();
  for (int64_t feature = 0; feature < size_of(tiled); ++feature) {
    if (tiled[feature]) continue;
    if (feature == 0 || tiled[feature - 1]) untiled_slots_.push_back({first_slots[feature], 0});
    untiled_slots_.back().end = first_slots[feature + 1];
  }
}

// Reads the first of the equal blocks that the rows take.
Span<const uint32_t> HistogramBuilder::read_block(SampledRows rows, Buffer<uint32_t>& ids) const {
  if (rows.count == 0) return {};
  const int64_t blocks = (rows.count + max_packed_rows - 1) / max_packed_rows;
  const int64_t count = rows.count / blocks;
  partition_.copy_sampled(rows.node, rows.first, count, ids.data());
  return {ids.data(), count};
}

void HistogramBuilder::sum(SampledRows own, SampledRows next, Write write, GradientSum* histogram) {
  const bool looks_ahead = matrix_.rows().bytes.width() > tile_columns<int64_t>;
  Span<const uint32_t> rows = read_block(own, rows_);
  do {
    own.first += rows.size();
    own.count -= rows.size();
    const Span<const uint32_t> next_rows =
        read_block(own.count == 0 && looks_ahead ? next : own, next_rows_);
    for (int32_t output = 0; output < outputs_; ++output) {
      GradientSum* plane = histogram + int64_t{output} * matrix_.slot_count();
      const auto sum_block = [&](const auto* values, auto& tile) {
        sum_bytes(rows, values, tile.data(), write, plane);
        sum_untiled(rows, values, write, plane);
      };
      gradients_.is_narrow() ? sum_block(gradients_.packed(output), packed_tile_)
                             : sum_block(gradients_.wide(output), wide_tile_);
    }
    std::swap(rows_, next_rows_);
    rows = next_rows;
    write = Write::add;
  } while (own.count > 0);
}

template <typename Sum>
void HistogramBuilder::sum_bytes(Span<const uint32_t> rows, const Sum* values, Sum* tile,
                                 Write write, GradientSum* histogram) {
  const Panel<uint8_t>& panel = matrix_.rows().bytes;
  const auto width = static_cast<int32_t>(panel.width());
  int32_t first = 0;
  for (int32_t tiles = (width + tile_columns<Sum> - 1) / tile_columns<Sum>; tiles > 0; --tiles) {
    const int32_t columns = (width - first) / tiles;
    const uint32_t* later_rows = tiles == 1 ? next_rows_.data() : rows.data();
    add_to_tile(rows, later_rows, values, panel.by_row.data() + first, panel.stride, columns, tile);
    for (int32_t index = 0; index < columns; ++index, ++first) {
      flush_column(tile + index * tile_stride, panel.bundles[first], matrix_, write, set_,
                   histogram);
    }
  }
}

template <typename Sum>
void HistogramBuilder::sum_untiled(Span<const uint32_t> rows, const Sum* values, Write write,
                                   GradientSum* histogram) {
  if (write == Write::replace) {
    for (const auto [begin, end] : untiled_slots_) {
      std::fill(histogram + begin, histogram + end, GradientSum{});
    }
  }
  const BinnedRows& binned = matrix_.rows();
  if (binned.shorts.width() == 0 && binned.words.width() == 0 && binned.sparse.empty()) return;

  GradientSum* pairs = pairs_.data();
  for (int64_t index = 0; index < rows.size(); ++index) pairs[index] = to_pair(values[rows[index]]);
  add_to_histogram(rows, pairs, binned.shorts, matrix_.first_slots(), histogram);
  add_to_histogram(rows, pairs, binned.words, matrix_.first_slots(), histogram);
  if (!binned.sparse.empty()) add_to_histogram(rows, pairs, binned.sparse, histogram);
}

}  // namespace kindling
