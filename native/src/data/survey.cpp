#include "data/survey.h"

#include "common/error.h"
#include "common/read_ahead.h"
#include "data/batch_blocks.h"

namespace kindling {
namespace {

// Float32 holds every integer below this.
constexpr float category_limit = 1 << 24;

void check_category(float value, int64_t row, int32_t column) {
  if (value < 0 || value >= category_limit ||
      (!std::isnan(value) && value != static_cast<int32_t>(value))) {
    fail_at(row, column, "The category code is ", value,
            ", but it must be a whole number from 0 to 16777215.");
  }
}

// Counts each feature's present values in rows of positive weight, and checks category codes.
class ValueCounter {
 public:
  ValueCounter(const Targets& targets, Span<const uint8_t> categorical, int32_t threads)
      : targets_(targets), categorical_(categorical), counts_(threads * thread_stride()) {
    for (int32_t column = 0; column < categorical.size(); ++column) {
      if (categorical[column] != 0) categorical_columns_.push_back(column);
    }
  }

  void add_dense_rows(int64_t first_row, int64_t count, const float* values, int32_t thread) {
    const int64_t columns = categorical_.size();
    uint64_t* counts = &counts_[thread * thread_stride()];
    for (int64_t row = first_row; row < first_row + count; ++row, values += columns) {
      for (const int32_t column : categorical_columns_) check_category(values[column], row, column);
      if (targets_.weight(row) == 0) continue;
      for (int64_t column = 0; column < columns; ++column) {
        counts[column] += !std::isnan(values[column]);
      }
    }
  }

  void add_sparse_row(int64_t row, Span<const BatchBlocks::Entry> entries, int32_t thread) {
    const uint64_t has_weight = targets_.weight(row) > 0 ? 1 : 0;
    uint64_t* counts = &counts_[thread * thread_stride()];
    read_ahead<4>(
        entries.size(), [&](int64_t index) { return entries[index].column; },
        [&](int64_t index, int32_t column) {
          if (categorical_[column] != 0) check_category(entries[index].value, row, column);
          counts[column] += entries[index].value == 1 ? has_weight << ones_shift : has_weight;
        });
  }

  Survey finish(Digest digest) {
    for (int64_t first = thread_stride(); first < size_of(counts_); first += thread_stride()) {
      for (int64_t column = 0; column < categorical_.size(); ++column) {
        counts_[column] += counts_[first + column];
      }
    }
    Survey survey{std::vector<int64_t>(categorical_.size()),
                  std::vector<uint8_t>(categorical_.size()), digest};
    for (int64_t column = 0; column < categorical_.size(); ++column) {
      const auto ones = static_cast<int64_t>(counts_[column] >> ones_shift);
      const int64_t others = static_cast<uint32_t>(counts_[column]);
      survey.counts[column] = ones + others;
      survey.flags[column] = others == 0;
    }
    return survey;
  }

 private:
  // A worker's rows fit 32 bits, so sparse entries of 1 are counted in the upper half of the word.
  static constexpr int32_t ones_shift = 32;

  // The gap keeps threads off each other's cache lines.
  int64_t thread_stride() const { return categorical_.size() + 8; }

  const Targets& targets_;
  Span<const uint8_t> categorical_;
  std::vector<int32_t> categorical_columns_;
  std::vector<uint64_t> counts_;  // by thread, then by feature
};

}  // namespace

Survey take_survey(const Source& source, const Targets& targets, Span<const uint8_t> categorical,
                   const Context& context) {
  ValueCounter counter(targets, categorical, context.executor.thread_count());
  DigestBuilder digest(targets, source.columns(), context);
  BatchBlocks blocks(context.executor);
  source.read([&](const Batch& batch) {
    const auto add_sparse = [&](int64_t row, auto entries, int32_t thread) {
      counter.add_sparse_row(batch.first_row() + row, entries, thread);
      digest.add_sparse_row(batch.first_row() + row, entries);
    };
    const auto add_dense = [&](int64_t begin, int64_t end, const float* values, int32_t thread) {
      counter.add_dense_rows(batch.first_row() + begin, end - begin, values, thread);
      digest.add_dense_rows(batch.first_row() + begin, end - begin, values);
    };
    batch.is_sparse() ? blocks.for_each_row(batch, add_sparse)
                      : blocks.for_each_block(batch, add_dense);
  });
  return counter.finish(digest.finish());
}

}  // namespace kindling
