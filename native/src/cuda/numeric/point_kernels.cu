// A thread takes a row, so a warp reads a column of a tile as 128 consecutive bytes.

#include "cuda/numeric/numeric_kernels.h"
#include "cuda/primitives/atomics.cuh"

namespace kindling::cuda {
namespace {

using numeric::tile_rows;

// Each value that is loaded meets a group of centres, whose sums stay in registers. All lanes read
// the same group, which the cache broadcasts.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    find_nearest_kernel(TiledRows rows, DeviceCenters centers, int32_t* __restrict__ clusters,
                        double* __restrict__ distances) {
  for_each_index(rows.rows, [&](int64_t row) {
    const float* point = rows.values + numeric::tile_index(row, 0, rows.columns);
    const CenterGroup* groups = centers.groups;
    float least = math::infinity<float>();
    int32_t best = 0;
    for (int32_t first = 0; first < centers.count; first += CenterGroup::size) {
      float sums[CenterGroup::size] = {};
#pragma unroll 2
      for (int64_t column = 0; column < rows.columns; ++column) {
        const float value = point[column * tile_rows];
        const CenterGroup group = *groups++;
#pragma unroll
        for (int index = 0; index < CenterGroup::size; ++index) {
          sums[index] += math::square(value - group.values[index]);
        }
      }
#pragma unroll
      for (int index = 0; index < CenterGroup::size; ++index) {
        best = sums[index] < least ? first + index : best;
        least = math::min(least, sums[index]);
      }
    }
    const numeric::Nearest nearest =
        numeric::is_reliable(least)
            ? numeric::Nearest{best, least}
            : numeric::nearest_in_doubles(point, centers.exact, centers.count, rows.columns);
    clusters[row] = nearest.center;
    if (distances != nullptr) distances[row] = nearest.distance;
  });
}

// If the sums fit, a block gathers its changes in shared memory, each word as two halves. Lanes
// start at different columns, so that rows of one cluster do not contend for one address.
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    move_rows_kernel(TiledRows rows, const int32_t* __restrict__ before,
                     const int32_t* __restrict__ after, ClusterSums target, int32_t shared_words) {
  auto* words = reinterpret_cast<int64_t*>(target.sums);
  auto* lows = reinterpret_cast<uint32_t*>(dynamic_shared_bytes);
  uint32_t* highs = lows + shared_words;
  for (int32_t half = threadIdx.x; half < 2 * shared_words; half += block_size) lows[half] = 0;
  __syncthreads();

  const auto add_word = [&](int64_t word, int64_t amount) {
    if (shared_words == 0) return atomic_add(words + word, amount);
    if (amount != 0) atomic_add_halves(lows + word, highs + word, amount);
  };
  const auto values = static_cast<int32_t>(rows.columns + 1);
  const auto add = [&](int64_t cluster, int32_t column, numeric::ClusterSum term) {
    add_word(2 * (cluster * values + column), term.high);
    add_word(2 * (cluster * values + column) + 1, term.low);
  };
  for_each_index(rows.rows, [&](int64_t row) {
    const int32_t from = before[row];
    const int32_t to = after[row];
    if (from == to) return;
    const float weight = rows.weights == nullptr ? 1 : rows.weights[row];
    int32_t column = lane_index() % values;
    for (int32_t done = 0; done < values; ++done, column = column + 1 < values ? column + 1 : 0) {
      const float value =
          column < rows.columns ? rows.values[numeric::tile_index(row, column, rows.columns)] : 1;
      const numeric::ClusterSum term =
          numeric::ClusterSum::of(value, weight, target.scales[column], target.base);
      add(to, column, term);
      if (from >= 0) add(from, column, -term);
    }
  });

  __syncthreads();
  for (int32_t word = threadIdx.x; word < shared_words; word += block_size) {
    atomic_add(words + word, join_halves(lows[word], highs[word]));
  }
}

__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    project_kernel(TiledRows rows, KindlingProjection projection, double* __restrict__ output) {
  for (int64_t index = blockIdx.y; index < projection.output_count; index += gridDim.y) {
    const double* direction = projection.directions + index * rows.columns;
    for_each_index(rows.rows, [&](int64_t row) {
      const float* point = rows.values + numeric::tile_index(row, 0, rows.columns);
      double sum = 0;
      for (int64_t column = 0; column < rows.columns; ++column) {
        sum += (point[column * tile_rows] - projection.origin[column]) * direction[column];
      }
      output[row * projection.output_count + index] = math::canonical(sum + projection.offset);
    });
  }
}

}  // namespace

void find_nearest(Stream& stream, const TiledRows& rows, const DeviceCenters& centers,
                  int32_t* clusters, double* distances) {
  launch(stream, find_nearest_kernel, thread_for_each(stream, rows.rows), rows, centers, clusters,
         distances);
}

void move_rows(Stream& stream, const TiledRows& rows, const int32_t* before, const int32_t* after,
               const ClusterSums& sums) {
  const int64_t bytes = sums.clusters * (rows.columns + 1) * int64_t{sizeof(numeric::ClusterSum)};
  Shape shape = thread_for_each(stream, rows.rows);
  if (bytes <= stream.device().shared_bytes_per_block) shape.shared_bytes = static_cast<int>(bytes);
  launch(stream, move_rows_kernel, shape, rows, before, after, sums, shape.shared_bytes / 8);
}

void project(Stream& stream, const TiledRows& rows, const KindlingProjection& projection,
             double* output) {
  launch(stream, project_kernel,
         with_planes(thread_for_each(stream, rows.rows), projection.output_count), rows, projection,
         output);
}

}  // namespace kindling::cuda
