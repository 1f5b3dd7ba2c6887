#include "cuda/score/device_scorer.h"

#include "cuda/forest/walk_kernels.h"
#include "cuda/score/metric_kernels.h"
#include "objective/row_sums.h"

namespace kindling::cuda {
namespace {

// The sort's two buffers, and then a curve's counts, or the queries' keys and sorted labels.
constexpr int64_t curve_row_bytes = 41;
constexpr int64_t query_row_bytes = 49;

}  // namespace

std::vector<double> DeviceScorer::mean_of_rows(const RowMetric& metric) {
  if (!has_room(metric.transform, 0)) return host_scorer().mean_of_rows(metric);
  const auto add_terms = [&](const ScoredPlanes& set, int64_t* words) {
    sum_row_terms(stream_, metric, set, device_targets_.weights(), words);
  };
  std::vector<ExactSum> sums = sum_terms(metric.transform, metric.terms_per_row, add_terms);
  if (!own_weight_) {
    SingleProcess alone;
    own_weight_ = sum_weights(targets_, {context_.executor, alone, context_.instruction_set});
  }
  sums.push_back(*own_weight_);
  allreduce(sums, context_.communicator);
  return divide_by_last(sums);
}

double DeviceScorer::mean_of_queries(const QueryMetric& metric) {
  if (device_targets_.has_long_queries() || !has_room(metric.transform, query_row_bytes)) {
    return host_scorer().mean_of_queries(metric);
  }
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  const QueriesView queries = device_targets_.queries();
  auto sums = sum_terms(metric.transform, 2, [&](const ScoredPlanes& set, int64_t* words) {
    sum_query_terms(stream_, metric, set, device_targets_, queries, words);
  });
  allreduce(sums, context_.communicator);
  return divide_by_last(sums)[0];
}

std::vector<double> DeviceScorer::sweep_curves(const CurveMetric& metric) {
  // A curve orders the rows of all workers, who gather them on the host.
  if (context_.communicator.size() > 1 || !has_room(metric.transform, curve_row_bytes)) {
    return host_scorer().sweep_curves(metric);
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

// The pool may still hold another metric's memory as it takes this one's.
bool DeviceScorer::has_room(Transform transform, int64_t sorting_row_bytes) const {
  const int64_t predictions = transform == Transform::identity ? 0 : margins_.size();
  return predictions * int64_t{sizeof(float)} + margins_.rows * sorting_row_bytes <=
         spare_bytes_ / 2;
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
  sums.reserve(count);
  for (int64_t sum = 0; sum < count; ++sum) sums.emplace_back(&words[sum * ExactSum::word_count]);
  return sums;
}

}  // namespace kindling::cuda
