#include "cuda/score/device_scorer.h"

#include "cuda/forest/walk_kernels.h"
#include "cuda/score/metric_kernels.h"
#include "metric/host_scorer.h"
#include "objective/row_sums.h"

namespace kindling::cuda {

std::vector<double> DeviceScorer::mean_of_rows(const RowMetric& metric) {
  const auto add_terms = [&](const ScoredPlanes& set, int64_t* words) {
    sum_row_terms(stream_, metric, set, device_targets_.weights(), words);
  };
  if (!total_weight_) total_weight_ = total_weight(targets_, context_);
  std::vector<double> means;
  for (const ExactSum& sum : sum_terms(metric.transform, metric.terms_per_row, add_terms)) {
    means.push_back(sum.value() / *total_weight_);
  }
  return means;
}

double DeviceScorer::mean_of_queries(const QueryMetric& metric) {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  const QueriesView queries = device_targets_.queries();
  const auto sums = sum_terms(metric.transform, 2, [&](const ScoredPlanes& set, int64_t* words) {
    sum_query_terms(stream_, metric, set, device_targets_, queries, words);
  });
  return sums[0].value() / sums[1].value();
}

std::vector<double> DeviceScorer::sweep_curves(const CurveMetric& metric) {
  // A curve orders the rows of all workers, who gather them on the host.
  if (context_.communicator.size() > 1) {
    return HostScorer(targets_, on_host(), context_).sweep_curves(metric);
  }
  const auto add_terms = [&](const ScoredPlanes& set, int64_t* words) {
    sum_curve_terms(stream_, metric, set, device_targets_.weights(), words);
  };
  const bool takes_greatest =
      std::visit([](auto term) { return term.takes_greatest; }, metric.term);
  std::vector<double> totals;
  for (ExactSum& sum : sum_terms(metric.transform, margins_.count, add_terms)) {
    totals.push_back(takes_greatest ? bit_cast<double>(sum.words()[0]) : sum.value());
  }
  return totals;
}

Planes<const float> DeviceScorer::on_host() {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  host_margins_.reserve(margins_.size());
  stream_.download(margins_.data, margins_.size(), host_margins_.data());
  stream_.wait();
  return {host_margins_.data(), margins_.rows, margins_.count};
}

std::vector<ExactSum> DeviceScorer::sum_terms(Transform transform, int32_t count,
                                              AddTerms add_terms) {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  const int64_t rows = margins_.rows;
  float* predictions = margins_.data;
  if (transform != Transform::identity) {
    predictions = stream_.scratch<float>(margins_.size());
    transform_margins(stream_, transform, rows, margins_.count, {margins_.data, 1, rows},
                      {predictions, 1, rows});
  }
  const Span<const int64_t> words =
      stream_.accumulate<int64_t>(int64_t{count} * ExactSum::word_count, [&](int64_t* zeros) {
        add_terms({rows, margins_.count, predictions, device_targets_.labels(), nullptr}, zeros);
      });
  std::vector<ExactSum> sums;
  for (int64_t sum = 0; sum < count; ++sum) sums.emplace_back(&words[sum * ExactSum::word_count]);
  allreduce(sums, context_.communicator);
  return sums;
}

}  // namespace kindling::cuda
