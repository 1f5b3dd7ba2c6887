// The Gram matrix as a tiled product of int32 digits with int64 sums. Unlike doubles, those run at
// a good rate on every card.

#include "cuda/numeric/numeric_kernels.h"
#include "cuda/primitives/atomics.cuh"

namespace kindling::cuda {
namespace {

using numeric::tile_rows;

// A block sums a patch of the square, and each of its threads keeps a part of that in registers.
constexpr int patch_side = 64;
constexpr int part_side = 4;
constexpr int threads_a_side = patch_side / part_side;
static_assert(threads_a_side * threads_a_side == block_size && tile_rows == warp_size);

// A block's share of the tiles: enough to outweigh its atomics, and too few to overflow.
constexpr int tiles_per_block = 16;

// Digits have the layout of the values, and the rows that fill up the last tile are zeros.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    write_digits_kernel(TiledRows rows, DigitGrid grid, int32_t* __restrict__ digits) {
  const int32_t width = grid.values * grid.digits;
  for_each_index(numeric::tiled_size(rows.rows, grid.values), [&](int64_t index) {
    const auto line = static_cast<uint32_t>(index / tile_rows);
    const auto column = static_cast<int32_t>(line % grid.values);
    const int64_t row = int64_t{line / grid.values} * tile_rows + index % tile_rows;
    double on_grid = 0;
    if (row < rows.rows) {
      const float value = column < rows.columns
                              ? rows.values[numeric::tile_index(row, column, rows.columns)]
                          : column + 1 < grid.values ? grid.labels[row]
                                                     : 1.0F;
      const double root_weight =
          rows.weights == nullptr ? 1 : math::sqrt(double{rows.weights[row]});
      on_grid = numeric::to_grid(value, grid.origins[column], grid.scales[column], root_weight);
    }
    digits[numeric::tile_index(row, column, width)] =
        static_cast<int32_t>(round_to_integer(on_grid));
    if (grid.digits == 2) {
      digits[numeric::tile_index(row, grid.values + column, width)] =
          static_cast<int32_t>(round_to_integer(numeric::second_digit(on_grid)));
    }
  });
}

// The odd stride spreads one row's columns over the banks.
using Staged = int32_t[patch_side][tile_rows + 1];

// Each warp copies whole columns of a tile, 128 bytes at a time.
__device__ void stage(const int32_t* tile, int32_t first_column, int32_t width, Staged& staged) {
  for (int column = warp_index(); column < patch_side; column += warps_per_block) {
    const int32_t source = first_column + column;
    staged[column][lane_index()] = source < width ? tile[source * tile_rows + lane_index()] : 0;
  }
}

// blockIdx.x chooses the tiles, and blockIdx.y a patch on or above the diagonal.
__global__ void __launch_bounds__(block_size, 2)
    add_products_kernel(const int32_t* __restrict__ digits, int64_t tiles, int32_t width,
                        numeric::ProductSum* square) {
  __shared__ Staged down;
  __shared__ Staged across;
  // The patches are numbered down each column of the triangle in turn.
  int32_t top = static_cast<int32_t>(blockIdx.y) * patch_side;
  int32_t left = 0;
  while (top > left) {
    left += patch_side;
    top -= left;
  }

  const int own_line = static_cast<int>(threadIdx.x) / threads_a_side;
  const int own_lane = static_cast<int>(threadIdx.x) % threads_a_side;
  int64_t sums[part_side][part_side] = {};
  const int64_t first = int64_t{blockIdx.x} * tiles_per_block;
  for (int64_t tile = first; tile < math::min(tiles, first + tiles_per_block); ++tile) {
    stage(digits + tile * tile_rows * width, top, width, down);
    stage(digits + tile * tile_rows * width, left, width, across);
    __syncthreads();
#pragma unroll 4
    for (int row = 0; row < tile_rows; ++row) {
#pragma unroll
      for (int line = 0; line < part_side; ++line) {
#pragma unroll
        for (int lane = 0; lane < part_side; ++lane) {
          sums[line][lane] += int64_t{down[own_line + line * threads_a_side][row]} *
                              across[own_lane + lane * threads_a_side][row];
        }
      }
    }
    __syncthreads();
  }

#pragma unroll
  for (int line = 0; line < part_side; ++line) {
#pragma unroll
    for (int lane = 0; lane < part_side; ++lane) {
      const int32_t row = top + own_line + line * threads_a_side;
      const int32_t column = left + own_lane + lane * threads_a_side;
      if (row > column || column >= width) continue;
      const numeric::ProductSum amount = numeric::ProductSum::of(sums[line][lane]);
      numeric::ProductSum* sum = square + int64_t{row} * width + column;
      atomic_add(&sum->high, amount.high);
      atomic_add(&sum->low, amount.low);
    }
  }
}

}  // namespace

void add_products(Stream& stream, const TiledRows& rows, const DigitGrid& grid,
                  numeric::ProductSum* square) {
  const int32_t width = grid.values * grid.digits;
  auto* digits = stream.scratch<int32_t>(numeric::tiled_size(rows.rows, width));
  launch(stream, write_digits_kernel,
         thread_for_each(stream, numeric::tiled_size(rows.rows, grid.values)), rows, grid, digits);

  const int64_t tiles = divide_up(rows.rows, tile_rows);
  const int64_t patches = divide_up(width, patch_side);
  const Shape shape{{static_cast<unsigned>(divide_up(tiles, tiles_per_block)),
                     static_cast<unsigned>(patches * (patches + 1) / 2)}};
  launch(stream, add_products_kernel, shape, digits, tiles, width, square);
}

}  // namespace kindling::cuda
