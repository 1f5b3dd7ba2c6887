#include <cfloat>

#include "support/gpu_test.h"
#include "support/numeric_fits.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using namespace kindling::testing;

class Fits : public GpuTest {
 protected:
  static void expect_same(const Table& table,
                          const std::function<std::string(const numeric::Fit&)>& compute) {
    run_alone([&](const Context& context) {
      std::vector<std::string> results;
      for (const KindlingDevice device : {KindlingDevice{}, first_gpu}) {
        with_fit(table, KINDLING_DISTANCE_EUCLIDEAN, context, {device},
                 [&](const numeric::Fit& fit) { results.push_back(compute(fit)); });
      }
      EXPECT_TRUE(results[0] == results[1]);
    });
  }

  static numeric::Matrix rows_of(const Table& table) {
    numeric::Matrix matrix(0, table.columns);
    for (int64_t row = 0; row < table.rows(); ++row) {
      matrix.append_row(&table.values[row * table.columns]);
    }
    return matrix;
  }

  // Gives every result of two iterations.
  static std::string iterate(const numeric::Fit& fit, int64_t clusters, uint64_t seed) {
    const int64_t columns = fit.table.columns();
    const numeric::ClusterGrid grid{0x1p41, std::vector<double>(columns + 1, 0x1p27)};
    const std::unique_ptr<numeric::Points> points = fit.backend.hold_points();
    std::vector<int32_t> nearest(fit.table.rows());
    std::vector<double> distances(fit.table.rows());
    std::string bytes;
    for (const uint64_t step : {0, 1}) {
      const numeric::Matrix centers = rows_of(blobs(clusters, columns, seed + step));
      bytes += bytes_of_values(points->regroup(centers, grid));
      points->find_nearest(centers, nearest.data(), distances.data());
      bytes += bytes_of_values(nearest) + bytes_of_values(distances);
    }
    return bytes;
  }

  static std::string transform(const numeric::Fit& fit) {
    const numeric::Matrix matrix = rows_of(blobs(3, fit.table.columns(), 1));
    std::vector<int32_t> nearest(fit.table.rows());
    std::vector<double> projected(fit.table.rows() * 2);
    fit.backend.assign(matrix, nearest.data());
    fit.backend.project({2, matrix[0], matrix[2], 0.25}, projected.data());
    return bytes_of_values(nearest) + bytes_of_values(projected);
  }
};

TEST_F(Fits, ProductsEqualTheHosts) {
  for_each_size_and_schedule([](int64_t rows, RandomKey key) {
    // Two digits make a square of three patches.
    const int32_t digits = rows % 2 + 1;
    const int64_t columns = rows > 1000 ? 3 : 35;
    expect_same(blobs(rows, columns, key.bits(0)), [&](const numeric::Fit& fit) {
      const numeric::ProductGrid grid{true, digits, std::vector<double>(columns + 2, 0.5),
                                      std::vector<double>(columns + 2, 0x1p13)};
      const std::vector<numeric::ProductSum> square = fit.backend.sum_products(grid);
      std::vector<double> upper;
      for (int64_t index = 0; index < size_of(square); ++index) {
        if (index / grid.width() <= index % grid.width()) upper.push_back(square[index].value());
      }
      return bytes_of_values(upper);
    });
  });
}

TEST_F(Fits, ClustersAndProjectionsEqualTheHosts) {
  for_each_size_and_schedule([](int64_t rows, RandomKey key) {
    const uint64_t seed = key.bits(0);
    expect_same(blobs(rows, 5, seed),
                [&](const numeric::Fit& fit) { return iterate(fit, 9, seed) + transform(fit); });
  });
}

TEST_F(Fits, SoDoSumsThatOverflowSharedMemory) {
  expect_same(blobs(70, 60, 1), [](const numeric::Fit& fit) { return iterate(fit, 300, 1); });
}

TEST_F(Fits, SoDoRowsOfSeveralChunks) {
  Table table = blobs(200, 50000, 1);
  table.batch_rows = 70;
  expect_same(table, transform);
}

TEST_F(Fits, AProjectionThatOverflowsGivesOneNaN) {
  const Table table = blobs(40, 2, 1);
  const double directions[] = {DBL_MAX, -DBL_MAX};
  const double origin[] = {-100, -100};
  expect_same(table, [&](const numeric::Fit& fit) {
    std::vector<double> projected(table.rows());
    fit.backend.project({1, directions, origin, 0}, projected.data());
    EXPECT_EQ(bit_cast<uint64_t>(projected[0]), 0x7FF8000000000000U);
    return bytes_of_values(projected);
  });
}

TEST_F(Fits, GiveTheCpusModelsOnUnevenAndEmptyShards) {
  const Table table = blobs(700, 6, 1);
  std::string expected;
  run_alone([&](const Context& context) { expected = bytes_of_fits(table, context); });
  const int64_t starts[] = {0, 150, 150, 700};
  choose_schedule(2);
  run_workers(3, 1, InstructionSet::portable, [&](const Context& context) {
    const int32_t rank = context.communicator.rank();
    Table shard = table.slice(starts[rank], starts[rank + 1]);
    shard.batch_rows = 77;
    EXPECT_TRUE(bytes_of_fits(shard, context, {first_gpu}) == expected);
  });
}

}  // namespace
}  // namespace kindling::cuda
