// A warp explains one output of 32 rows, a row to a lane. The walk takes the same edges for every
// row, so the lanes never diverge, and each edge's table is one read for the whole warp.
#include "cuda/predict/prediction_kernels.h"
#include "cuda/runtime/launch.cuh"
#include "predict/shap_output.h"

namespace kindling::cuda {
namespace {

constexpr int explain_threads = 64;
[[maybe_unused]] constexpr int fewest_explain_blocks = 10;  // allows 96 registers
constexpr int64_t scratch_budget = int64_t{256} << 20;

// An array of `size` elements for each team of Lanes threads. A team's lanes interleave, so a
// warp's every access is coalesced.
template <int32_t Lanes, typename T, typename Element = T>
struct TeamArrays {
  __device__ T* of_thread(int64_t thread) const {
    return reinterpret_cast<T*>(reinterpret_cast<Element*>(data + thread / Lanes * size) +
                                thread % Lanes);
  }

  __host__ int64_t bytes() const { return size * static_cast<int64_t>(sizeof(T)); }
  __host__ void place(Stream& stream, int64_t teams) { data = stream.scratch<T>(teams * size); }

  int64_t size;
  T* data;
};

template <int32_t Lanes>
struct Scratch {
  int64_t threads;  // that it serves
  TeamArrays<Lanes, float> values;
  TeamArrays<Lanes, ShapLevel<1, Lanes>, int32_t> levels;
  TeamArrays<Lanes, ShapPoint<1, Lanes>, float> points;
  TeamArrays<Lanes, double> sums;  // for each slot, and then for each pair of slots
};

template <int32_t Lanes>
__global__ void __launch_bounds__(explain_threads, fewest_explain_blocks)
    explain_kernel(Chunk chunk, Explanation explanation, Scratch<Lanes> scratch,
                   int64_t numbers_per_output, float* __restrict__ numbers) {
  const int64_t thread = int64_t{blockIdx.x} * explain_threads + threadIdx.x;
  if (thread >= scratch.threads) return;
  float* values = scratch.values.of_thread(thread);
  double* sums = scratch.sums.of_thread(thread);
  double* pair_sums = explanation.interactions ? sums + scratch.values.size : nullptr;
  const ShapWalk<1, Lanes> walk{chunk.forest,
                                explanation.shap,
                                values,
                                scratch.levels.of_thread(thread),
                                scratch.points.of_thread(thread),
                                sums,
                                pair_sums};

  const int64_t padded_rows = divide_up(chunk.rows, Lanes) * Lanes;
  for (int64_t index = thread; index < padded_rows * chunk.outputs; index += scratch.threads) {
    const int64_t row = index % padded_rows;
    const auto output = static_cast<int32_t>(index / padded_rows);
    if (row >= chunk.rows) continue;
    for (int64_t slot = 0; slot < chunk.slots; ++slot) {
      values[slot * Lanes] = chunk.values[row * chunk.slots + slot];
    }
    for (int64_t sum = 0; sum < scratch.sums.size; sum += Lanes) sums[sum] = 0;
    const double mean = walk.add_trees(chunk.trees.begin, chunk.trees.end, output);

    const int64_t place = row * chunk.outputs + output;
    const ShapOutput result{explanation.features,
                            chunk.slots,
                            explanation.feature_count,
                            sums,
                            pair_sums,
                            Lanes,
                            chunk.base_margins[place] + mean};
    if (explanation.interactions) {
      result.write_interactions(numbers + place * numbers_per_output);
    } else {
      result.write_contributions(numbers + place * numbers_per_output);
    }
  }
}

template <int32_t Lanes>
void explain_in_teams(Stream& stream, const Chunk& chunk, const Explanation& explanation,
                      float* numbers) {
  const int64_t slots = chunk.slots;
  const int64_t sums = explanation.interactions ? slots * (slots + 1) / 2 : slots;
  Scratch<Lanes> scratch{0,
                         {slots * Lanes, nullptr},
                         {explanation.level_count, nullptr},
                         {explanation.level_count * explanation.point_count, nullptr},
                         {sums * Lanes, nullptr}};
  const int64_t team_bytes = scratch.values.bytes() + scratch.levels.bytes() +
                             scratch.points.bytes() + scratch.sums.bytes();
  const int64_t wanted = std::min(divide_up(chunk.rows, Lanes) * chunk.outputs,
                                  std::max<int64_t>(scratch_budget / team_bytes, 1));
  const Shape shape =
      resident_blocks(stream, divide_up(wanted * Lanes, explain_threads), explain_threads);
  const int64_t teams = std::min(wanted, int64_t{shape.blocks.x} * explain_threads / Lanes);
  scratch.threads = teams * Lanes;
  scratch.values.place(stream, teams);
  scratch.levels.place(stream, teams);
  scratch.points.place(stream, teams);
  scratch.sums.place(stream, teams);

  const int64_t line = explanation.feature_count + 1;
  const int64_t numbers_per_output = explanation.interactions ? line * line : line;
  stream.fill_bytes(numbers, chunk.rows * chunk.outputs * numbers_per_output, 0);
  launch(stream, explain_kernel<Lanes>, shape, chunk, explanation, scratch, numbers_per_output,
         numbers);
}

}  // namespace

// The widest predictions come a few rows at a time, and idle lanes must not take scratch memory.
void explain(Stream& stream, const Chunk& chunk, const Explanation& explanation, float* numbers) {
  if (chunk.rows < warp_size) return explain_in_teams<1>(stream, chunk, explanation, numbers);
  explain_in_teams<warp_size>(stream, chunk, explanation, numbers);
}

}  // namespace kindling::cuda
