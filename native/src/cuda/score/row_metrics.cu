#include "cuda/primitives/block_sums.cuh"
#include "cuda/score/metric_kernels.h"

namespace kindling::cuda {
namespace {

// Some terms take more than 64 registers.
template <typename Term>
__global__ void __launch_bounds__(block_size, 2)
    sum_row_terms_kernel(Term term, int32_t terms_per_row, ScoredPlanes set,
                         const float* __restrict__ weights, int64_t* sums) {
  __shared__ BlockExactSum sum;
  for (int32_t output = blockIdx.y; output < terms_per_row; output += gridDim.y) {
    sum.clear();
    for_each_index(set.rows, [&](int64_t row) {
      const double own = term(set, output, row);
      sum.add(weights != nullptr ? math::weigh<double>(own, weights[row]) : own);
    });
    sum.flush(sums + int64_t{output} * ExactSum::word_count);
  }
}

}  // namespace

void sum_row_terms(Stream& stream, const RowMetric& metric, const ScoredPlanes& set,
                   const float* weights, int64_t* sums) {
  ScoredPlanes with_alphas = set;
  with_alphas.alphas = stream.send_to_scratch(metric.alphas);
  const Shape shape = with_planes(thread_for_each(stream, set.rows), metric.terms_per_row);
  const auto launch_with = [&](auto term) {
    launch(stream, sum_row_terms_kernel<decltype(term)>, shape, term, metric.terms_per_row,
           with_alphas, weights, sums);
  };
  std::visit(launch_with, metric.term);
}

}  // namespace kindling::cuda
