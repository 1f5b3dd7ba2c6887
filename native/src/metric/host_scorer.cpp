#include "metric/host_scorer.h"

#include <algorithm>
#include <array>

#include "objective/link.h"
#include "objective/row_sums.h"
#include "objective/sorted_runs.h"

namespace kindling {
namespace {

template <typename Term>
void fill_terms(Term term, ScoredPlanes set, int32_t output, int64_t begin, Span<double> terms,
                InstructionSet instructions) {
  run_vectorised(instructions, [=] {
    for (int64_t index = 0; index < terms.size(); ++index) {
      terms[index] = term(set, output, begin + index);
    }
  });
}

// Gathering first lets the logarithms vectorise.
void fill_terms(MulticlassLogLoss, ScoredPlanes set, int32_t, int64_t begin, Span<double> terms,
                InstructionSet instructions) {
  for (int64_t index = 0; index < terms.size(); ++index) {
    terms[index] = MulticlassLogLoss::probability_of_label(set, begin + index);
  }
  run_vectorised(instructions, [=] {
    for (double& term : terms) term = -log_of_probability(static_cast<float>(term));
  });
}

WeightedScore score_query(const QueryTerm& term, const ScoredPlanes& set, const Query& query,
                          GainView gains) {
  const Span<const float> labels(set.labels + query.first_row, query.size);
  std::vector<uint64_t> keys(query.size);
  for (int64_t row = 0; row < query.size; ++row) {
    keys[row] = ScoredQuery::key_of(set.predictions[query.first_row + row], labels[row]);
  }
  std::sort(keys.begin(), keys.end());
  const std::vector<float> best_labels = descending(labels);
  const ScoredQuery scored{query.size, keys.data(), best_labels.data(), query.weight, gains};
  return std::visit([&](auto kind) { return kind(scored, OneThread{}); }, term);
}

struct CurveRow {
  uint32_t key;
  float positive_share;
  float weight;
};

// Adds terms, or keeps the greatest.
class CurveTotal {
 public:
  CurveTotal(bool takes_greatest, InstructionSet set)
      : takes_greatest_(takes_greatest), set_(set) {}

  void add(double term) {
    greatest_ = std::max(greatest_, term);
    waiting_[count_] = term;
    count_ += term != 0 ? 1 : 0;
    if (count_ == size_of(waiting_)) flush();
  }

  double value() {
    flush();
    return takes_greatest_ ? greatest_ : sum_.value();
  }

 private:
  void flush() { sum_.add_batch({waiting_.data(), std::exchange(count_, 0)}, set_); }

  bool takes_greatest_;
  InstructionSet set_;
  double greatest_ = 0;
  ExactSum sum_;
  std::array<double, ExactSum::max_batch> waiting_;
  int64_t count_ = 0;
};

template <typename Term>
double sweep(Term term, std::vector<CurveRow> rows, CurveScale scale, InstructionSet set) {
  sort_by_key(rows);
  CurveTotal total(Term::takes_greatest, set);
  CurveCounts counts{};
  CurvePoint last{};
  for (size_t index = 0; index < rows.size(); ++index) {
    const CurveCounts own = scale.count(rows[index].positive_share, rows[index].weight);
    counts = {counts.rows + 1, counts.positives + own.positives, counts.negatives + own.negatives};
    if (index + 1 < rows.size() && rows[index + 1].key == rows[index].key) continue;
    const CurvePoint point = scale.point(counts);
    total.add(term(std::exchange(last, point), point));
  }
  return total.value();
}

}  // namespace

std::vector<double> HostScorer::mean_of_rows(const RowMetric& metric) {
  Buffer<float> storage;
  ScoredPlanes set = predict(metric.transform, storage);
  set.alphas = metric.alphas.data();
  const auto fill = [&](int32_t output, int64_t begin, int64_t end, double* terms) {
    const auto fill_with = [&](auto term) {
      fill_terms(term, set, output, begin, {terms, end - begin}, context_.instruction_set);
    };
    std::visit(fill_with, metric.term);
  };
  return weighted_block_means(targets_, metric.terms_per_row, context_, fill);
}

double HostScorer::mean_of_queries(const QueryMetric& metric) {
  Buffer<float> storage;
  const ScoredPlanes set = predict(metric.transform, storage);
  const std::vector<Query>& queries = metric.queries;
  const std::vector<double> discounts = list_discounts(queries);
  const GainView gains = view_gains(metric.gains, discounts);
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t index = begin; index < end; ++index) {
      if (queries[index].weight == 0) continue;
      const WeightedScore score = score_query(metric.term, set, queries[index], gains);
      if (score.weight == 0) continue;
      sums[0].add(score.value * score.weight);
      sums[1].add(score.weight);
    }
  };
  const auto sums =
      sum_blocks(size_of(queries), queries_per_block(queries, set.rows), 2, context_, add_block);
  return divide_by_last(sums)[0];
}

// Each worker gathers the rows of all. An output a thread at a time bounds the memory.
std::vector<double> HostScorer::sweep_curves(const CurveMetric& metric) {
  Buffer<float> storage;
  const ScoredPlanes set = predict(metric.transform, storage);
  const auto gather = [&](int32_t output) {
    std::vector<CurveRow> rows;
    rows.reserve(set.rows);
    for (int64_t row = 0; row < set.rows; ++row) {
      if (targets_.weight(row) == 0) continue;
      rows.push_back({math::to_descending_key(set.prediction(output, row)),
                      positive_share(metric.positives, set, output, row), targets_.weight(row)});
    }
    return context_.communicator.allgather(std::move(rows));
  };

  const int32_t threads = context_.executor.thread_count();
  std::vector<double> totals(set.outputs);
  for (int32_t first = 0; first < set.outputs; first += threads) {
    std::vector<std::vector<CurveRow>> batch;
    for (int32_t output = first; output < std::min(set.outputs, first + threads); ++output) {
      batch.push_back(gather(output));
    }
    context_.executor.run(size_of(batch), [&](int64_t index, int32_t) {
      const auto sweep_with = [&](auto term) {
        return sweep(term, std::move(batch[index]), metric.scales[first + index],
                     context_.instruction_set);
      };
      totals[first + index] = std::visit(sweep_with, metric.term);
    });
  }
  return totals;
}

ScoredPlanes HostScorer::predict(Transform transform, Buffer<float>& storage) const {
  const int32_t outputs = margins_.count;
  ScoredPlanes set{margins_.rows, outputs, margins_.data, targets_.labels.data(), nullptr};
  if (transform == Transform::identity) return set;
  storage.ensure(margins_.size());
  const Planes<float> values{storage.data(), margins_.rows, outputs};
  const auto convert_block = [&](int64_t begin, int64_t end, int32_t) {
    const int64_t rows = end - begin;
    if (outputs == 1) {
      std::copy_n(margins_.data + begin, rows, values.data + begin);
      return transform_rows(transform, values.data + begin, rows, 1, context_.instruction_set);
    }
    std::vector<float> row_major(rows * outputs);
    for (int32_t output = 0; output < outputs; ++output) {
      const float* plane = margins_[output] + begin;
      for (int64_t row = 0; row < rows; ++row) row_major[row * outputs + output] = plane[row];
    }
    transform_rows(transform, row_major.data(), rows, outputs, context_.instruction_set);
    for (int32_t output = 0; output < outputs; ++output) {
      float* plane = values[output] + begin;
      for (int64_t row = 0; row < rows; ++row) plane[row] = row_major[row * outputs + output];
    }
  };
  context_.executor.run_blocks(margins_.rows, 1 + block_rows / outputs, convert_block);
  set.predictions = values.data;
  return set;
}

}  // namespace kindling
