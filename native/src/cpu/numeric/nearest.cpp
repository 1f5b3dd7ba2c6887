// Distances are sums of squared differences. |x|^2 - 2 x.c + |c|^2 would save one operation in
// three, but it cancels where the rows are far from zero.

#include "cpu/numeric/nearest.h"

#ifdef KINDLING_X86
#include <immintrin.h>
#endif

namespace kindling::numeric {
namespace {

struct alignas(32) Least {
  float distances[tile_rows];
  int32_t centers[tile_rows];
};

void measure(const float* tile, const float* centers, int32_t count, int64_t columns,
             Least& least) {
  for (int32_t center = 0; center < count; ++center, centers += columns) {
    float sums[tile_rows] = {};
    for (int64_t column = 0; column < columns; ++column) {
      for (int32_t lane = 0; lane < tile_rows; ++lane) {
        sums[lane] += math::square(tile[column * tile_rows + lane] - centers[column]);
      }
    }
    for (int32_t lane = 0; lane < tile_rows; ++lane) {
      least.centers[lane] = sums[lane] < least.distances[lane] ? center : least.centers[lane];
      least.distances[lane] = math::min(least.distances[lane], sums[lane]);
    }
  }
}

#ifdef KINDLING_X86
// Takes `count` centres at once, so that their sums hide each other's latency. Meanwhile it asks
// for the tile that follows in memory, a part for each call.
template <int32_t count>
KINDLING_AVX2 void measure_some_avx2(const float* tile, const float* centers, int32_t first,
                                     int64_t columns, Least& least) {
  constexpr int32_t vectors = tile_rows / 8;
  __m256 sums[count][vectors];
  for (auto& of_center : sums) {
    for (__m256& sum : of_center) sum = _mm256_setzero_ps();
  }
  const uintptr_t ahead = columns * tile_rows * sizeof(float) + (first & 2) * 32;
  centers += first * columns;
  for (int64_t column = 0; column < columns; ++column, tile += tile_rows) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): it may be past the end, which a prefetch allows
    _mm_prefetch(reinterpret_cast<const char*>(reinterpret_cast<uintptr_t>(tile) + ahead),
                 _MM_HINT_T0);
    for (int32_t center = 0; center < count; ++center) {
      const __m256 value = _mm256_broadcast_ss(centers + center * columns + column);
      for (int32_t part = 0; part < vectors; ++part) {
        const __m256 difference = _mm256_sub_ps(_mm256_loadu_ps(tile + 8 * part), value);
        sums[center][part] =
            _mm256_add_ps(sums[center][part], _mm256_mul_ps(difference, difference));
      }
    }
  }
  for (int32_t part = 0; part < vectors; ++part) {
    auto* indices = reinterpret_cast<__m256i*>(least.centers) + part;
    __m256 best = _mm256_load_ps(least.distances + 8 * part);
    for (int32_t center = 0; center < count; ++center) {
      const __m256 nearer = _mm256_cmp_ps(sums[center][part], best, _CMP_LT_OQ);
      *indices = _mm256_blendv_epi8(*indices, _mm256_set1_epi32(first + center),
                                    _mm256_castps_si256(nearer));
      best = _mm256_min_ps(sums[center][part], best);
    }
    _mm256_store_ps(least.distances + 8 * part, best);
  }
}

KINDLING_AVX2 void measure_avx2(const float* tile, const float* centers, int32_t count,
                                int64_t columns, Least& least) {
  int32_t first = 0;
  for (; first + 2 <= count; first += 2) measure_some_avx2<2>(tile, centers, first, columns, least);
  if (first < count) measure_some_avx2<1>(tile, centers, first, columns, least);
}
#endif

}  // namespace

void NearestFinder::find(const Tile& tile, Nearest* nearest) const {
  const auto count = static_cast<int32_t>(centers_.rows());
  const int64_t columns = centers_.columns();
  Least least{};
  std::fill_n(least.distances, tile_rows, math::infinity<float>());
  auto* kernel = measure;
#ifdef KINDLING_X86
  if (set_ != InstructionSet::portable) kernel = measure_avx2;
#endif
  kernel(tile.values, rounded_.data(), count, columns, least);
  for (int32_t lane = 0; lane < tile.rows; ++lane) {
    nearest[lane] = is_reliable(least.distances[lane])
                        ? Nearest{least.centers[lane], least.distances[lane]}
                        : nearest_in_doubles(tile.values + lane, centers_[0], count, columns);
  }
}

}  // namespace kindling::numeric
