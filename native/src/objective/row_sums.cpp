#include "objective/row_sums.h"

#include <algorithm>
#include <array>

#include "math/scalar.h"

namespace kindling {
namespace {

void add_weights(ExactSum& sum, const Targets& targets, int64_t begin, int64_t end,
                 InstructionSet set) {
  if (targets.weights.empty()) return sum.add(static_cast<double>(end - begin));
  add_floats(sum, {targets.weights.data() + begin, end - begin}, set);
}

}  // namespace

const float* block_weights(const Targets& targets, int64_t begin) {
  static constexpr auto ones = [] {
    std::array<float, block_rows> weights{};
    for (float& weight : weights) weight = 1;
    return weights;
  }();
  return targets.weights.empty() ? ones.data() : targets.weights.data() + begin;
}

void add_floats(ExactSum& sum, Span<const float> terms, InstructionSet set) {
  std::array<double, block_rows> widened;
  std::copy(terms.begin(), terms.end(), widened.begin());
  sum.add_batch({widened.data(), terms.size()}, set);
}

double scale_to_integers(double total) {
  int exponent = 0;
  std::frexp(total, &exponent);
  return std::ldexp(1.0, 61 - exponent);
}

void allreduce(std::vector<ExactSum>& sums, Communicator& communicator) {
  if (communicator.size() == 1) return;
  std::vector<int64_t> words;
  for (ExactSum& sum : sums) {
    words.insert(words.end(), sum.words(), sum.words() + ExactSum::word_count);
  }
  communicator.allreduce(words, Reduction::sum);
  for (size_t index = 0; index < sums.size(); ++index) {
    std::copy_n(&words[index * ExactSum::word_count], ExactSum::word_count, sums[index].words());
  }
}

std::vector<ExactSum> sum_blocks(int64_t item_count, int64_t block_size, int32_t sum_count,
                                 const Context& context, AddBlock add_block) {
  std::vector<std::vector<ExactSum>> thread_sums(context.executor.thread_count());
  context.executor.run_blocks(item_count, block_size,
                              [&](int64_t begin, int64_t end, int32_t thread) {
                                thread_sums[thread].resize(sum_count);
                                add_block(begin, end, thread_sums[thread].data());
                              });
  std::vector<ExactSum> totals(sum_count);
  for (const std::vector<ExactSum>& sums : thread_sums) {
    for (size_t index = 0; index < sums.size(); ++index) totals[index].merge(sums[index]);
  }
  allreduce(totals, context.communicator);
  return totals;
}

std::vector<double> divide_by_last(const std::vector<ExactSum>& sums) {
  const double divisor = sums.back().value();
  std::vector<double> quotients;
  for (size_t index = 0; index + 1 < sums.size(); ++index)
    quotients.push_back(sums[index].value() / divisor);
  return quotients;
}

ExactSum sum_weights(const Targets& targets, const Context& context) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    add_weights(sums[0], targets, begin, end, context.instruction_set);
  };
  return sum_blocks(targets.rows, block_rows, 1, context, add_block)[0];
}

double total_weight(const Targets& targets, const Context& context) {
  return sum_weights(targets, context).value();
}

std::vector<double> weighted_block_means(const Targets& targets, int32_t outputs,
                                         const Context& context, FillTerms fill_terms) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    const int64_t count = end - begin;
    const float* weights = block_weights(targets, begin);
    std::array<double, block_rows> terms;
    for (int32_t output = 0; output < outputs; ++output) {
      fill_terms(output, begin, end, terms.data());
      if (!targets.weights.empty()) {
        run_vectorised(context.instruction_set, [&] {
          for (int64_t row = 0; row < count; ++row) {
            terms[row] = math::weigh<double>(terms[row], weights[row]);
          }
        });
      }
      sums[output].add_batch({terms.data(), count}, context.instruction_set);
    }
    add_weights(sums[outputs], targets, begin, end, context.instruction_set);
  };
  return divide_by_last(sum_blocks(targets.rows, block_rows, outputs + 1, context, add_block));
}

}  // namespace kindling
