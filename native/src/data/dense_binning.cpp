#include <array>

#include "data/batch_blocks.h"
#include "data/binned_rows.h"
#include "data/binner.h"

namespace kindling {
namespace {

// Bundling saves each row an update, but each node must flush every code of the bundle. So a bundle
// may have only one code for so many rows.
constexpr int64_t rows_for_a_shared_code = 32;

struct Block {
  const float* values;  // row-major
  int64_t columns;
  int64_t first_row;
  int64_t rows;
};

using BlockCodes = std::array<uint32_t, BatchBlocks::most_rows>;

void bin_digits(const Bundle& bundle, const Cuts& cuts, const Binner& binner, const Block& block,
                BlockCodes& codes) {
  const auto bin = [&](int32_t feature, BlockCodes& output) {
    binner.bin(feature, block.values + feature, block.columns, block.rows, output.data());
  };
  bin(bundle.features.back(), codes);
  for (auto feature = bundle.features.rbegin() + 1; feature != bundle.features.rend(); ++feature) {
    BlockCodes digits;
    bin(*feature, digits);
    const uint32_t radix = cuts.code_count(*feature);
    for (int64_t row = 0; row < block.rows; ++row) codes[row] = codes[row] * radix + digits[row];
  }
}

template <typename Code>
void fill(Panel<Code>& panel, const Cuts& cuts, const Binner& binner, const Block& block) {
  BlockCodes codes;
  const int64_t rows = block.rows;
  for (int64_t column = 0; column < panel.width(); ++column) {
    bin_digits(panel.bundles[column], cuts, binner, block, codes);
    const int64_t stride = panel.stride(column);
    Code* by_row = panel.by_row.data() + panel.offset(column) + block.first_row * stride;
    for (int64_t row = 0; row < rows; ++row) by_row[row * stride] = static_cast<Code>(codes[row]);
    if (panel.is_compact()) continue;
    std::copy_n(codes.data(), rows, panel.by_column.data() + column * panel.rows + block.first_row);
  }
}

BinnedRows allocate(const Cuts& cuts, int64_t rows, bool compact) {
  std::vector<int32_t> byte_features;
  std::vector<Bundle> shorts;
  std::vector<Bundle> words;
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    const int32_t codes = cuts.code_count(feature);
    if (codes > codes_in_byte) {
      std::vector<Bundle>& panel = codes <= 65536 ? shorts : words;
      panel.push_back({Bundle::Kind::digits, {feature}, codes});
    } else if (codes > 1) {
      byte_features.push_back(feature);
    }
  }
  // Of all workers' rows, since the bundles decide the order of a histogram's slots.
  const auto most_codes = static_cast<int32_t>(
      std::min<int64_t>(cuts.weighted_rows() / rows_for_a_shared_code, codes_in_byte));
  return {{bundle_as_digits(cuts, std::move(byte_features), most_codes), rows, compact},
          {std::move(shorts), rows, compact},
          {std::move(words), rows, compact},
          {}};
}

}  // namespace

BinnedRows bin_dense(const Source& source, const Cuts& cuts, bool compact, const Context& context) {
  BinnedRows binned = allocate(cuts, source.rows(), compact);
  const Binner binner(cuts, context.instruction_set);
  BatchBlocks blocks(context.executor);
  source.read([&](const Batch& batch) {
    blocks.for_each_block(batch, [&](int64_t begin, int64_t end, const float* values, int32_t) {
      const Block block{values, batch.columns(), batch.first_row() + begin, end - begin};
      fill(binned.bytes, cuts, binner, block);
      fill(binned.shorts, cuts, binner, block);
      fill(binned.words, cuts, binner, block);
    });
  });
  return binned;
}

}  // namespace kindling
