#include "metric/curve_sweep.h"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <map>

#include "math/random.h"
#include "objective/problem.h"
#include "objective/row_sums.h"

namespace kindling::testing {
namespace {

// One step for each distinct score, from the top.
template <typename Term>
double sweep_plainly(Term term, const CurveRows& rows) {
  std::map<float, std::vector<int64_t>, std::greater<>> ties;
  for (int64_t row = 0; row < rows.count; ++row) ties[rows.scores[row]].push_back(row);
  ExactSum sum;
  double greatest = 0;
  CurveCounts counts{};
  for (const auto& tie : ties) {
    const CurvePoint from = rows.scale.point(counts);
    for (const int64_t row : tie.second) {
      const CurveCounts own = rows.scale.count(rows.positive_shares[row],
                                               rows.weights != nullptr ? rows.weights[row] : 1);
      counts = {counts.rows + own.rows, counts.positives + own.positives,
                counts.negatives + own.negatives};
    }
    sum.add(term(from, rows.scale.point(counts)));
    greatest = std::max(greatest, term(from, rows.scale.point(counts)));
  }
  return Term::takes_greatest ? greatest : sum.value();
}

// Each is a curve: probabilities, both signs, a few large ties, one narrow range, and one tie.
constexpr float (*spreads[])(float) = {
    [](float draw) { return draw * draw; }, [](float draw) { return std::tan(3 * draw); },
    [](float draw) { return std::trunc(4 * draw - 2); }, [](float draw) { return 1e4F + draw; },
    [](float) { return INFINITY; }};

TEST(CurveSweep, EqualsAPlainSweepForAnyScores) {
  for (const int64_t size : {0, 1, 513, 8193, 21'000}) {
    for (const bool are_plain : {true, false}) {
      const RandomKey random(size);
      std::vector<float> shares;
      std::vector<float> weights;
      std::vector<std::vector<float>> scores(std::size(spreads));
      for (int64_t row = 0; row < size; ++row) {
        const float draw = random.uniform(3 * row);
        const float share = (draw + random.uniform(3 * row + 1)) / 2;
        shares.push_back(are_plain ? std::round(share) : share);
        weights.push_back(static_cast<float>(random.below(3 * row + 2, 4)) * 0.37F);
        for (size_t curve = 0; curve < scores.size(); ++curve)
          scores[curve].push_back(spreads[curve](draw));
      }
      const auto rows = static_cast<double>(size);
      const CurveScale scale{scale_to_integers(2 * rows), scale_to_integers(5 * rows)};
      std::vector<CurveRows> curves;
      for (const std::vector<float>& own : scores) {
        curves.push_back(
            {size, own.data(), shares.data(), are_plain ? nullptr : weights.data(), scale});
      }
      for (const CurveTerm& term :
           std::vector<CurveTerm>{RocArea{}, PrecisionRecallArea{}, Significance{0, rows / 2}}) {
        std::vector<double> expected;
        for (const CurveRows& curve : curves) {
          expected.push_back(
              std::visit([&](auto kind) { return sweep_plainly(kind, curve); }, term));
        }
        run_everywhere(false, [&](const Context& context) {
          EXPECT_EQ(CurveSweep(context).run(term, curves, are_plain), expected)
              << size << " rows, plain " << are_plain << ", term " << term.index();
        });
      }
    }
  }
}

}  // namespace
}  // namespace kindling::testing
