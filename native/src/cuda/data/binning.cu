#include "cuda/data/binning.h"
#include "cuda/runtime/launch.cuh"

namespace kindling::cuda {
namespace {

// A thread makes one word of codes. Neighbouring threads read neighbouring values of a row.
__global__ void __launch_bounds__(block_size)
    bin_rows_kernel(MatrixView matrix, int32_t row_words, const float* __restrict__ values,
                    int64_t first_row, int64_t rows) {
  for_each_index(rows * row_words, [&](int64_t index) {
    const int64_t row = index / row_words;
    const auto row_word = static_cast<int32_t>(index % row_words);
    const auto starts_by = [&](int32_t group) {
      return matrix.groups[group].first_word <= row_word;
    };
    const FeatureGroup group = matrix.groups[partition_point(matrix.group_count, starts_by) - 1];

    const int32_t group_word = row_word - group.first_word;
    const int32_t first = group_word * group.codes_per_word();
    uint32_t word = 0;
    for (int32_t place = 0; place < group.codes_per_word() && first + place < group.feature_count;
         ++place) {
      const int32_t feature = group.first_feature + first + place;
      const float value = values[row * matrix.feature_count + feature];
      const uint32_t code = matrix.features[feature].code(matrix.cuts, value);
      word |= group.code_in(code, 0) << (place * group.code_bits);
    }
    matrix.panel(group)[(first_row + row) * group.row_words + group_word] = word;
  });
}

__global__ void __launch_bounds__(block_size)
    bin_entries_kernel(MatrixView matrix, const SparseEntry* __restrict__ entries, int64_t count,
                       int32_t* __restrict__ slots) {
  for_each_index(count, [&](int64_t index) {
    const SparseEntry entry = entries[index];
    const FeatureBins bins = matrix.features[entry.feature];
    slots[index] = bins.first_slot + static_cast<int32_t>(bins.code(matrix.cuts, entry.value));
  });
}

}  // namespace

void bin_rows(Stream& stream, const MatrixView& matrix, int32_t row_words, const float* values,
              int64_t first_row, int64_t rows) {
  launch(stream, bin_rows_kernel, thread_for_each(stream, rows * row_words), matrix, row_words,
         values, first_row, rows);
}

void bin_entries(Stream& stream, const MatrixView& matrix, const SparseEntry* entries,
                 int64_t count, int32_t* slots) {
  launch(stream, bin_entries_kernel, thread_for_each(stream, count), matrix, entries, count, slots);
}

}  // namespace kindling::cuda
