#include "metric/host_scorer.h"

#include <algorithm>

#include "objective/link.h"
#include "objective/query_order.h"
#include "objective/row_sums.h"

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

// Scores one query after another, in the same memory.
class QueryScorer {
 public:
  QueryScorer(const QueryMetric& metric, const ScoredPlanes& set, InstructionSet instructions)
      : metric_(metric), set_(set), order_(instructions) {}

  // The rows go into the sort by label, so that its ties come out by label.
  WeightedScore operator()(const Query& query) {
    scores_.resize(query.size);
    best_labels_.resize(query.size);
    keys_.resize(query.size);
    for (int64_t place = 0; place < query.size; ++place) {
      const int64_t row = query.first_row + metric_.by_label[query.first_row + place];
      scores_[place] = set_.predictions[row];
      best_labels_[place] = set_.labels[row];
    }
    const Span<const uint32_t> places = order_.descending(scores_);
    for (int64_t rank = 0; rank < query.size; ++rank) {
      keys_[rank] = ScoredQuery::key_of(scores_[places[rank]], best_labels_[places[rank]]);
    }
    const ScoredQuery scored{query.size, keys_.data(), best_labels_.data(), query.weight,
                             view_gains(metric_.gains, metric_.discounts)};
    return std::visit([&](auto kind) { return kind(scored, OneThread{}); }, metric_.term);
  }

 private:
  const QueryMetric& metric_;
  ScoredPlanes set_;
  QueryOrder order_;
  std::vector<float> scores_;
  std::vector<float> best_labels_;
  std::vector<uint64_t> keys_;
};

// A curve orders the rows of all workers, so each gathers them. One that is alone copies nothing.
class CurveGatherer {
 public:
  CurveGatherer(const CurveMetric& metric, const ScoredPlanes& set, const Targets& targets,
                Communicator& communicator)
      : metric_(metric),
        set_(set),
        communicator_(communicator),
        rows_(communicator.reduce(set.rows, Reduction::sum)),
        weights_(targets.weights) {
    if (communicator.size() == 1 || metric.has_plain_rows) return;
    all_weights_ = communicator.allgather(weights_.empty() ? std::vector<float>(set.rows, 1)
                                                           : targets.weights);
    weights_ = all_weights_;
  }

  int64_t rows() const { return rows_; }

  // They last until the next call.
  std::vector<CurveRows> gather(int32_t first_output, int32_t end_output) {
    kept_.clear();
    std::vector<CurveRows> curves;
    for (int32_t output = first_output; output < end_output; ++output) {
      const float* scores = of_all_workers(set_.predictions + output * set_.rows);
      const float* shares = of_all_workers(own_shares(output));
      curves.push_back({rows_, scores, shares, weights_.empty() ? nullptr : weights_.data(),
                        metric_.scales[output]});
    }
    return curves;
  }

 private:
  const float* own_shares(int32_t output) {
    if (metric_.positives == Positives::own_label) return set_.labels + output * set_.rows;
    std::vector<float>& shares = kept_.emplace_back(set_.rows);
    for (int64_t row = 0; row < set_.rows; ++row) {
      shares[row] = positive_share(metric_.positives, set_, output, row);
    }
    return shares.data();
  }

  const float* of_all_workers(const float* own) {
    if (communicator_.size() == 1) return own;
    return kept_.emplace_back(communicator_.allgather(std::vector<float>(own, own + set_.rows)))
        .data();
  }

  const CurveMetric& metric_;
  ScoredPlanes set_;
  Communicator& communicator_;
  int64_t rows_;
  Span<const float> weights_;
  std::vector<float> all_weights_;
  std::vector<std::vector<float>> kept_;
};

}  // namespace

std::vector<double> HostScorer::mean_of_rows(const RowMetric& metric) {
  ScoredPlanes set = predict(metric.transform);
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
  const ScoredPlanes set = predict(metric.transform);
  const std::vector<Query>& queries = metric.queries;
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    QueryScorer score_query(metric, set, context_.instruction_set);
    for (int64_t index = begin; index < end; ++index) {
      if (queries[index].weight == 0) continue;
      const WeightedScore score = score_query(queries[index]);
      if (score.weight == 0) continue;
      sums[0].add(score.value * score.weight);
      sums[1].add(score.weight);
    }
  };
  const auto sums =
      sum_blocks(size_of(queries), queries_per_block(queries, set.rows), 2, context_, add_block);
  return divide_by_last(sums)[0];
}

std::vector<double> HostScorer::sweep_curves(const CurveMetric& metric) {
  CurveGatherer gatherer(metric, predict(metric.transform), targets_, context_.communicator);

  // Short curves go together, to occupy the threads, and long ones alone, to bound the memory.
  constexpr int64_t rows_together = 1 << 18;
  constexpr int64_t rows_of_overhead = 1 << 13;
  const auto together =
      static_cast<int32_t>(1 + rows_together / (gatherer.rows() + rows_of_overhead));
  std::vector<double> totals;
  for (int32_t first = 0; first < margins_.count; first += together) {
    const auto curves = gatherer.gather(first, std::min(first + together, margins_.count));
    const std::vector<double> own = sweep_.run(metric.term, curves, metric.has_plain_rows);
    totals.insert(totals.end(), own.begin(), own.end());
  }
  return totals;
}

ScoredPlanes HostScorer::predict(Transform transform) {
  const int32_t outputs = margins_.count;
  ScoredPlanes set{margins_.rows, outputs, margins_.data, targets_.labels.data(), nullptr};
  if (transform == Transform::identity) return set;
  predictions_.ensure(margins_.size());
  const Planes<float> values{predictions_.data(), margins_.rows, outputs};
  const auto convert_block = [&](int64_t begin, int64_t end, int32_t) {
    transform_planes(transform, margins_, values, begin, end, context_.instruction_set);
  };
  const int64_t rows_in_task = std::max(block_rows / outputs, 256);
  context_.executor.run_blocks(margins_.rows, rows_in_task, convert_block);
  set.predictions = values.data;
  return set;
}

}  // namespace kindling
