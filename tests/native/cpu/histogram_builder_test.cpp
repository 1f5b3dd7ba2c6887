#include "cpu/train/histogram_builder.h"

#include <gtest/gtest.h>

#include "cpu/train/histogram_kernels.h"
#include "support/scenarios.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

TEST(TileEmptying, MovesPackedSumsOfEitherSign) {
  constexpr int32_t count = 39;
  constexpr GradientSum held{5, 7};
  for (const InstructionSet set : available_instruction_sets()) {
    for (const Write write : {Write::replace, Write::add}) {
      std::vector<GradientSum> expected;
      std::vector<int64_t> packed;
      for (int32_t index = 0; index < count; ++index) {
        const uint64_t bits = RandomKey(1).bits(index);
        const GradientSum pair{static_cast<int32_t>(bits), static_cast<int32_t>(bits >> 32)};
        packed.push_back(pack(pair));
        expected.push_back(write == Write::add ? pair + held : pair);
      }
      std::vector<GradientSum> sums(count, held);
      flush_sums(packed.data(), count, write, set, sums.data());
      EXPECT_EQ(sums, expected);
      EXPECT_EQ(packed, std::vector<int64_t>(count));
    }
  }
}

// The root's histogram of a scenario's table, with the label for a gradient.
class Root {
 public:
  Root(const Table& table, bool narrow, const Context& context)
      : table_(table),
        input_(table.input()),
        matrix_(input_.dataset().binned(
            input_.source(), input_.dataset().cuts_and_summary(input_.source(), 256, context).cuts,
            context)),
        scale_{64, 1, narrow} {
    const Shards shards(table.rows(), 2, 2);
    RowPartition partition(*matrix_, shards, context);
    const std::vector<float> ones(table.rows(), 1);
    const Planes<const float> hessians{ones.data(), table.rows(), 1};
    RoundGradients round(input_.targets(), hessians, {1, 1, 0}, context);
    round.set({table.labels.data(), table.rows(), 1}, hessians);
    TreeGradients gradients(round, shards, 0, context);
    gradients.sample({0, 1}, {RandomKey(0)}, partition);
    GradientSum total{};
    gradients.quantise(scale_, {&total, 1});

    const HistogramLayout layout(matrix_->cuts(), matrix_->slot_order(), matrix_->first_slots(), 1,
                                 0);
    HistogramBuilder builder(*matrix_, layout, partition, gradients, context.instruction_set);
    sums_.assign(matrix_->slot_count(), {-1, -1});
    for (const Section& section : divide_into_sections(*matrix_, layout, table.rows(), context)) {
      builder.sum(section, partition.sampled_rows(0), {}, Write::replace,
                  {sums_.data(), 0, matrix_->slot_count()});
    }
  }

  const BinnedRows& rows() const { return matrix_->rows(); }

  void expect_plain_sums() const {
    const Cuts& cuts = matrix_->cuts();
    for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
      if (cuts.code_count(feature) == 1) continue;
      std::vector<GradientSum> expected(cuts.bin_count(feature) + 1);
      for (int64_t row = 0; row < table_.rows(); ++row) {
        expected[cuts.code(feature, table_.at(row, feature))] +=
            scale_.quantise(table_.labels[row], 1);
      }
      ASSERT_TRUE(std::equal(expected.begin(), expected.end() - 1,
                             sums_.begin() + matrix_->first_slots()[feature]))
          << feature;
    }
  }

 private:
  const Table& table_;
  Input input_;
  std::shared_ptr<const BinnedMatrix> matrix_;
  GradientScale scale_;
  std::vector<GradientSum> sums_;
};

template <typename CheckLayout>
void expect_plain_sums(const std::string& scenario, const CheckLayout& check_layout) {
  const std::vector<Scenario> all = scenarios();
  const Job job = std::find_if(all.begin(), all.end(), [&](const Scenario& each) {
                    return each.name == scenario;
                  })->job();
  for (const InstructionSet set : available_instruction_sets()) {
    run_workers(1, 1, set, [&](const Context& context) {
      for (const bool narrow : {true, false}) {
        const Root root(job.table, narrow, context);
        check_layout(root.rows());
        root.expect_plain_sums();
      }
    });
  }
}

TEST(HistogramBuilder, SumsBundlesOfDigits) {
  expect_plain_sums("FewValues", [](const BinnedRows& rows) { EXPECT_LE(rows.bytes.width(), 6); });
}

TEST(HistogramBuilder, SumsSeveralTiles) {
  expect_plain_sums("SeveralTiles", [](const BinnedRows& rows) {
    EXPECT_GT(rows.bytes.width(), tile_columns<int64_t>);
  });
}

TEST(HistogramBuilder, SumsWideCodes) {
  expect_plain_sums("ManyBinsAndCategories", [](const BinnedRows& rows) {
    EXPECT_GT(rows.shorts.width() + rows.words.width(), 0);
  });
}

TEST(HistogramBuilder, SumsExclusiveRunsBesideSparseRows) {
  expect_plain_sums("OneHot", [](const BinnedRows& rows) {
    ASSERT_GE(rows.bytes.width(), 3);
    EXPECT_EQ(rows.bytes.bundles[0].features.size(), 15);
    EXPECT_FALSE(rows.sparse.empty());
  });
}

}  // namespace
}  // namespace kindling::testing
