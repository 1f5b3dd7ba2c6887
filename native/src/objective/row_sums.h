#pragma once

#include <vector>

#include "common/context.h"
#include "data/targets.h"
#include "math/exact_sum.h"

namespace kindling {

// The rows of one task: enough to repay waking a thread, and few enough to stay in its cache.
constexpr int32_t block_rows = ExactSum::max_batch;

// The weights of up to block_rows rows from `begin`. Without weights they are ones, so that one
// loop serves both cases.
const float* block_weights(const Targets& targets, int64_t begin);

// Adds up to block_rows numbers.
void add_floats(ExactSum& sum, Span<const float> terms, InstructionSet set);

// A power of two that makes weights integers, and keeps their total below 2^61.
double scale_to_integers(double total);

// Makes each the sum over all workers.
void allreduce(std::vector<ExactSum>& sums, Communicator& communicator);

using AddBlock = FunctionView<void(int64_t begin, int64_t end, ExactSum* sums)>;

// Gives `sum_count` sums over the items of all workers. add_block adds one block's terms to them.
std::vector<ExactSum> sum_blocks(int64_t item_count, int64_t block_size, int32_t sum_count,
                                 const Context& context, AddBlock add_block);

// Each of the other sums, over the last.
std::vector<double> divide_by_last(const std::vector<ExactSum>& sums);

// Of the rows of all workers.
ExactSum sum_weights(const Targets& targets, const Context& context);
double total_weight(const Targets& targets, const Context& context);

// Fills in the terms of one output for the rows from begin to end.
using FillTerms = FunctionView<void(int32_t output, int64_t begin, int64_t end, double* terms)>;

std::vector<double> weighted_block_means(const Targets& targets, int32_t outputs,
                                         const Context& context, FillTerms fill_terms);

// For each output, the weighted mean of term(output, row) over the rows of all workers, or NaN if
// they weigh nothing. A row of weight zero is left out even if its term is not finite.
template <typename Term>
std::vector<double> weighted_means(const Targets& targets, int32_t outputs, const Context& context,
                                   const Term& term) {
  return weighted_block_means(targets, outputs, context,
                              [&](int32_t output, int64_t begin, int64_t end, double* terms) {
                                run_vectorised(context.instruction_set, [=] {
                                  for (int64_t row = begin; row < end; ++row)
                                    terms[row - begin] = term(output, row);
                                });
                              });
}

}  // namespace kindling
