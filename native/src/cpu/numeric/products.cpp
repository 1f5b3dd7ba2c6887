// A block's digits are held as doubles, in which their products and the sums of those are exact. So
// this is an ordinary blocked matrix product, whose result depends on no order.

#include "cpu/numeric/products.h"

#include <cmath>

#ifdef KINDLING_X86
#include <immintrin.h>
#endif

namespace kindling::numeric {
namespace {

static_assert(Table::most_block_rows << (2 * digit_bits) <= int64_t{1} << sum_bits);

// A patch of the square stays in registers for all the rows of a block.
constexpr int32_t patch_height = 4;
constexpr int32_t patch_width = 8;
using Patch = double[patch_height][patch_width];

// Up to this width each thread sums some rows into a square of its own. Beyond it the squares would
// take too much memory, so each reads all the rows and sums some strips of the one square.
constexpr int64_t widest_private_square = 512;

void multiply(const double* left, const double* right, int64_t stride, int64_t rows, Patch& patch) {
  for (int32_t line = 0; line < patch_height; ++line) {
    double sums[patch_width] = {};
    for (int64_t row = 0; row < rows; ++row) {
      for (int32_t lane = 0; lane < patch_width; ++lane) {
        sums[lane] += left[row * stride + line] * right[row * stride + lane];
      }
    }
    std::copy_n(sums, patch_width, patch[line]);
  }
}

#ifdef KINDLING_X86
// One line of a patch. GCC would store an array of these to memory after every row.
struct LineSums {
  KINDLING_AVX2 void add(const double* left, __m256d low_right, __m256d high_right) {
    const __m256d factor = _mm256_broadcast_sd(left);
    low = _mm256_add_pd(low, _mm256_mul_pd(factor, low_right));
    high = _mm256_add_pd(high, _mm256_mul_pd(factor, high_right));
  }

  KINDLING_AVX2 void store(double* line) const {
    _mm256_storeu_pd(line, low);
    _mm256_storeu_pd(line + 4, high);
  }

  __m256d low;
  __m256d high;
};

KINDLING_AVX2 void multiply_avx2(const double* left, const double* right, int64_t stride,
                                 int64_t rows, Patch& patch) {
  static_assert(patch_height == 4 && patch_width == 8);
  LineSums first{};
  LineSums second{};
  LineSums third{};
  LineSums fourth{};
  for (int64_t row = 0; row < rows; ++row, left += stride, right += stride) {
    const __m256d low = _mm256_load_pd(right);
    const __m256d high = _mm256_load_pd(right + 4);
    first.add(left, low, high);
    second.add(left + 1, low, high);
    third.add(left + 2, low, high);
    fourth.add(left + 3, low, high);
  }
  first.store(patch[0]);
  second.store(patch[1]);
  third.store(patch[2]);
  fourth.store(patch[3]);
}
#endif

// One thread's digits of one block.
class Digits {
 public:
  // Rows are an odd number of cache lines apart, so that a column's lines use every set.
  Digits(const Table& table, const ProductGrid& grid, InstructionSet set)
      : table_(table),
        grid_(grid),
        set_(set),
        stride_(((grid.width() + patch_width - 1) / patch_width | 1) * patch_width) {}

  // Adds strips first, first + step and so on, each of patch_width columns, to the square.
  // A strip's digits stay in the first cache while it meets all the columns before it.
  void add_products(const Block& block, int64_t first, int64_t step, ProductSum* square) {
    if (digits_.size() == 0) {
      digits_.ensure(Table::most_block_rows * stride_);
      std::fill_n(digits_.data(), digits_.size(), 0.0);
    }
    run_vectorised(set_, [&] { quantise(block); });
    auto* kernel = multiply;
#ifdef KINDLING_X86
    if (set_ != InstructionSet::portable) kernel = multiply_avx2;
#endif
    const int64_t width = grid_.width();
    for (int64_t left = first * patch_width; left < width; left += step * patch_width) {
      for (int64_t top = 0; top < std::min(width, left + patch_width); top += patch_height) {
        Patch patch;
        kernel(&digits_[top], &digits_[left], stride_, block.rows, patch);
        run_vectorised(set_, [&] { add_patch(patch, top, left, square); });
      }
    }
  }

 private:
  void quantise(const Block& block) {
    const Targets& targets = table_.targets();
    const int64_t features = table_.columns();
    const int64_t values = grid_.values();
    const double* origins = grid_.origins.data();
    const double* scales = grid_.scales.data();
    for (int64_t row = 0; row < block.rows; ++row) {
      const double root_weight = std::sqrt(double{targets.weight(block.first_row + row)});
      const float* from = block.values + row * features;
      double* to = &digits_[row * stride_];
      const auto place = [&](int64_t index, float value) {
        to[index] = to_grid(value, origins[index], scales[index], root_weight);
      };
      for (int64_t index = 0; index < features; ++index) place(index, from[index]);
      if (grid_.labelled) place(features, targets.labels[block.first_row + row]);
      place(values - 1, 1);
    }
    // A loop of its own, which need not wait for the stores above.
    for (double* row = digits_.data(); row < &digits_[0] + block.rows * stride_; row += stride_) {
      if (grid_.digits == 2) std::transform(row, row + values, row + values, second_digit);
      std::transform(row, row + values, row, nearest_integer);
    }
  }

  void add_patch(const Patch& patch, int64_t top, int64_t left, ProductSum* square) const {
    const int64_t width = grid_.width();
    const int64_t lanes = std::min<int64_t>(patch_width, width - left);
    for (int64_t line = 0; line < std::min<int64_t>(patch_height, width - top); ++line) {
      ProductSum* sums = square + (top + line) * width + left;
      for (int64_t lane = 0; lane < lanes; ++lane) {
        sums[lane] += ProductSum::of(round_to_integer(patch[line][lane]));
      }
    }
  }

  const Table& table_;
  const ProductGrid& grid_;
  InstructionSet set_;
  int64_t stride_;
  Buffer<double> digits_;
};

}  // namespace

std::vector<ProductSum> sum_products_on_cpu(const Table& table, const ProductGrid& grid,
                                            const Context& context) {
  const int32_t threads = context.executor.thread_count();
  std::vector<Digits> digits;
  digits.reserve(threads);
  while (size_of(digits) < threads) digits.emplace_back(table, grid, context.instruction_set);
  std::vector<ProductSum> square(grid.width() * grid.width());

  if (grid.width() > widest_private_square) {
    table.source().read([&](const Batch& batch) {
      context.executor.run(threads, [&](int64_t share, int32_t thread) {
        Buffer<float> scratch;
        for (int64_t begin = 0; begin < batch.rows(); begin += table.block_rows()) {
          const int64_t end = std::min(batch.rows(), begin + table.block_rows());
          digits[thread].add_products(table.read(batch, begin, end, scratch), share, threads,
                                      square.data());
        }
      });
    });
    return square;
  }

  std::vector<std::vector<ProductSum>> parts(threads);
  table.for_each_block(context.executor, [&](const Block& block, int32_t thread) {
    parts[thread].resize(square.size());
    digits[thread].add_products(block, 0, 1, parts[thread].data());
  });
  for (const std::vector<ProductSum>& part : parts) {
    for (size_t index = 0; index < part.size(); ++index) square[index] += part[index];
  }
  return square;
}

}  // namespace kindling::numeric
