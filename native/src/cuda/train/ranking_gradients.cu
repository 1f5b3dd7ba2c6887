#include "cuda/primitives/warp.cuh"
#include "cuda/train/gradients.h"

namespace kindling::cuda {
namespace {

// Each array has the queries end to end, and each query's documents by rank.
struct RankedArrays {
  const uint32_t* rows;
  const uint32_t* by_label;  // places in these arrays, from each query's best label down
  float* scores;
  float* labels;
  float* fractions;
  float* exponents;
  float* tables;  // two planes, for the swap's change
  float* lambdas;
  float* gradients;
  float* hessians;
};

struct RankingView {
  RankingLoss loss;
  RankingRound round;
  QueriesView queries;
  const double* gains;
  const float* labels;
  const float* weights;
  DerivativePlanes planes;
  RankedArrays ranked;
};

// A warp's work on one query. The sums have the order of LambdaPairs.
class QuerySummer {
 public:
  __device__ QuerySummer(const RankingView& view, int64_t query)
      : view_(view),
        first_(view.queries.offsets[query]),
        size_(view.queries.offsets[query + 1] - first_),
        rows_(view.ranked.rows + first_),
        labels_(view.ranked.labels + first_),
        gradients_(view.ranked.gradients + first_),
        hessians_(view.ranked.hessians + first_),
        lambdas_(view.ranked.lambdas + first_) {}

  __device__ void run() const {
    for_each_rank([&](int64_t rank) {
      documents().scores[rank] = view_.planes.margins.data[rows_[rank]];
      documents().find_strength(rank);
      labels_[rank] = view_.labels[rows_[rank]];
      gradients_[rank] = hessians_[rank] = 0;
      lambdas_[rank] = 0;
    });
    const float weight = view_.weights != nullptr ? view_.weights[first_] : 1;
    if (weight != 0) add_pairs();

    const QueryScale scale{view_.loss.lambda_normalizer(lambdas_, size_), weight,
                           view_.round.weight_normalizer};
    for_each_rank([&](int64_t rank) {
      view_.planes.gradients[rows_[rank]] = scale(gradients_[rank]);
      view_.planes.hessians[rows_[rank]] = scale(hessians_[rank]);
    });
  }

 private:
  __device__ RankedDocuments documents() const {
    const RankedArrays& all = view_.ranked;
    return {size_, all.scores + first_, labels_, all.fractions + first_, all.exponents + first_};
  }

  // Afterwards each lane sees what all have written.
  template <typename Visit>
  __device__ void for_each_rank(const Visit& visit) const {
    for (int64_t rank = lane_index(); rank < size_; rank += warp_size) visit(rank);
    __syncwarp();
  }

  __device__ void add_pairs() const {
    float* table = view_.ranked.tables + first_;
    float* second_table = table + view_.planes.margins.rows;
    if (view_.loss.metric == RankingLoss::Metric::none) return add_pairs_with(PairwiseChange{});
    if (view_.loss.metric == RankingLoss::Metric::map) {
      MapChange change{table, second_table, 0};
      if (lane_index() == 0) change.tabulate(labels_, size_);
      __syncwarp();
      change.share = broadcast(change.share, 0);
      if (change.share != 0) add_pairs_with(change);
      return;
    }
    const GainView gains{view_.gains, view_.queries.discounts};
    const double ideal =
        gains.ideal(view_.queries.best_labels + first_, view_.loss.top_ranks(size_));
    if (ideal == 0) return;
    const NdcgChange change{table, second_table};
    for_each_rank([&](int64_t rank) { change.tabulate(rank, labels_[rank], gains, 1 / ideal); });
    add_pairs_with(change);
  }

  template <typename SwapChange>
  __device__ void add_pairs_with(SwapChange swap_change) const {
    const auto formula = view_.loss.pair_formula(documents(), swap_change);
    if (!view_.loss.sampled) {
      return for_each_rank([&](int64_t rank) { sum_top_pairs(formula, rank); });
    }
    // Any document may be drawn at any time, so one lane keeps the order of the sums.
    const auto by_label = [&](uint32_t index) {
      return static_cast<uint32_t>(view_.ranked.by_label[first_ + index] - first_);
    };
    const auto draws_of = [&](uint32_t rank) {
      return view_.round.random.with(view_.round.first_row + rows_[rank]);
    };
    if (lane_index() == 0) {
      view_.loss.add_sampled_pairs(formula, by_label, draws_of, gradients_, hessians_);
    }
    __syncwarp();
  }

  // Each pair is worked out by both its documents, so that neither waits for the other. A lane
  // meets the top documents above its own, and then, if that is one of them, all below it.
  template <typename Formula>
  __device__ void sum_top_pairs(const Formula& formula, int64_t rank) const {
    const int64_t top = view_.loss.top_ranks(size_);
    Derivatives sum{0, 0};
    float lambda = 0;
    for (int64_t above = 0; above < math::min(rank, top); ++above) {
      const Derivatives pair = formula(above, rank);
      sum = {sum.gradient - pair.gradient, sum.hessian + pair.hessian};
      lambda += math::abs(pair.gradient);
    }
    if (rank < top) {
      sum =
          sum + add_up_lanes([&](int32_t first) { return sum_pairs_below(formula, rank, first); });
    }
    gradients_[rank] = sum.gradient;
    hessians_[rank] = sum.hessian;
    lambdas_[rank] = lambda;
  }

  // Those of one of the pair_lanes.
  template <typename Formula>
  __device__ Derivatives sum_pairs_below(const Formula& formula, int64_t above,
                                         int32_t first) const {
    Derivatives sum{0, 0};
    for (int64_t below = first; below < size_; below += pair_lanes) {
      if (below > above) sum = sum + formula(above, below);
    }
    return sum;
  }

  const RankingView& view_;
  int64_t first_;
  int64_t size_;
  const uint32_t* rows_;
  float* labels_;
  float* gradients_;
  float* hessians_;
  float* lambdas_;
};

__global__ void __launch_bounds__(block_size, 2) differentiate_queries_kernel(RankingView view) {
  if (global_warp_index() < view.queries.count) QuerySummer(view, global_warp_index()).run();
}

}  // namespace

void differentiate_queries(Stream& stream, const Ranking& ranking, DeviceTargets& targets,
                           const DerivativePlanes& planes, const RankingRound& round) {
  const QueriesView queries = targets.queries();
  const int64_t rows = targets.rows();
  const uint32_t* order = targets.order_descending(planes.margins.data, nullptr);
  const RankedArrays ranked{
      order,
      ranking.loss.sampled ? targets.order_descending(targets.labels(), order) : nullptr,
      stream.scratch<float>(rows),
      stream.scratch<float>(rows),
      stream.scratch<float>(rows),
      stream.scratch<float>(rows),
      stream.scratch<float>(2 * rows),
      stream.scratch<float>(rows),
      stream.scratch<float>(rows),
      stream.scratch<float>(rows)};
  const std::vector<double>& gains = ranking.gains.table();
  launch(stream, differentiate_queries_kernel, warp_for_each(queries.count),
         RankingView{ranking.loss, round, queries,
                     gains.empty() ? nullptr : stream.send_to_scratch(gains), targets.labels(),
                     targets.weights(), planes, ranked});
}

}  // namespace kindling::cuda
