#include "cuda/primitives/atomics.cuh"
#include "cuda/train/gradients.h"
#include "objective/row_sums.h"

namespace kindling::cuda {
namespace {

// A thread takes a row. Every array is a plane, so a warp's reads and writes are contiguous.
template <typename Loss>
__global__ void __launch_bounds__(block_size, fewest_resident_blocks)
    differentiate_kernel(Loss loss, LossRows all) {
  for_each_index(all.stride, [&](int64_t row) {
    const float weight = all.weights != nullptr ? all.weights[row] : 1;
    const LossRows own{1,          all.outputs,        all.stride,          all.labels + row,
                       &weight,    all.margins + row,  all.gradients + row, all.hessians + row,
                       all.alphas, all.residual_scales};
    differentiate<1>(loss, own);
  });
}

// The words of an ExactSum for each output's weighted root residuals, and then one for the weights.
__global__ void __launch_bounds__(block_size)
    sum_residuals_kernel(Planes<const float> margins, const float* __restrict__ labels,
                         int64_t label_stride, const float* __restrict__ weights, int64_t* sums) {
  __shared__ uint32_t low[ExactSum::word_count];
  __shared__ uint32_t high[ExactSum::word_count];
  const bool owns_word = threadIdx.x < ExactSum::word_count;
  for (int64_t output = blockIdx.y; output <= margins.count; output += gridDim.y) {
    if (owns_word) low[threadIdx.x] = high[threadIdx.x] = 0;
    __syncthreads();
    for_each_index(margins.rows, [&](int64_t row) {
      const float weight = weights != nullptr ? weights[row] : 1;
      if (weight == 0) return;
      const double term = output == margins.count
                              ? 1
                              : root_residual(margins.data[output * margins.rows + row],
                                              labels[output * label_stride + row]);
      ExactSum::spread(term * weight, [&](int32_t word, int64_t amount) {
        if (amount != 0) atomic_add_halves(low + word, high + word, amount);
      });
    });
    __syncthreads();
    if (owns_word) {
      atomic_add(sums + output * ExactSum::word_count + threadIdx.x,
                 join_halves(low[threadIdx.x], high[threadIdx.x]));
    }
  }
}

}  // namespace

LossDifferentiator::LossDifferentiator(const Targets& targets, Stream& stream)
    : stream_(stream),
      label_width_(targets.label_width),
      labels_(stream.to_device(targets.labels)),
      weights_(stream.to_device(targets.weights)) {}

void LossDifferentiator::run(const RowLoss& loss, Planes<const float> margins,
                             Planes<float> gradients, Planes<float> hessians,
                             const Context& context) {
  const auto run_formula = [&](auto formula) {
    using Loss = decltype(formula);
    const std::vector<float> scales =
        uses_residual_scale<Loss> ? residual_scales(margins, context) : std::vector<float>();
    const LossRows all{0,
                       margins.count,
                       margins.rows,
                       labels_.data(),
                       weights_.data(),
                       margins.data,
                       gradients.data,
                       hessians.data,
                       stream_.send_to_scratch(loss.alphas),
                       stream_.send_to_scratch(scales)};
    launch(stream_, differentiate_kernel<Loss>, thread_for_each(stream_, margins.rows), formula,
           all);
  };
  std::visit(run_formula, loss.formula);
}

std::vector<float> LossDifferentiator::residual_scales(Planes<const float> margins,
                                                       const Context& context) {
  const int32_t sum_count = margins.count + 1;
  const int64_t word_count = int64_t{sum_count} * ExactSum::word_count;
  auto* words = stream_.scratch<int64_t>(word_count);
  stream_.fill_bytes(words, word_count, 0);
  launch(stream_, sum_residuals_kernel,
         with_planes(thread_for_each(stream_, margins.rows), sum_count), margins, labels_.data(),
         label_width_ == 1 ? 0 : margins.rows, weights_.data(), words);
  const Span<const int64_t> received = stream_.receive(words, word_count);
  stream_.wait();

  // All of this worker's rows count as one item of the sum over workers.
  const std::vector<ExactSum> sums =
      sum_blocks(1, 1, sum_count, context, [&](int64_t, int64_t, ExactSum* own) {
        for (int64_t sum = 0; sum < sum_count; ++sum) {
          std::copy_n(&received[sum * ExactSum::word_count], ExactSum::word_count,
                      own[sum].words());
        }
      });
  std::vector<float> scales(margins.count);
  for (int32_t output = 0; output < margins.count; ++output) {
    scales[output] = residual_scale(sums[output].value() / sums.back().value());
  }
  return scales;
}

}  // namespace kindling::cuda
