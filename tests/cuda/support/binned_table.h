#pragma once

#include <ostream>

#include "cuda/data/device_matrix.h"
#include "support/gpu_test.h"
#include "support/training.h"
#include "tree/split.h"

namespace kindling::cuda {

// Every third feature is categorical. In a dense table, every other one has missing values.
struct TableShape {
  const char* name;
  std::vector<int32_t> bin_counts;
  bool sparse = false;
};

inline std::ostream& operator<<(std::ostream& stream, const TableShape& shape) {
  return stream << shape.name;
}

// Between them: each code width, several groups, and more bins than fit in shared memory.
const std::vector<TableShape>& table_shapes();

// Random rows on the host and on the device, with the plain host version of each row-wise step.
class BinnedTable {
 public:
  BinnedTable(const TableShape& shape, int64_t rows, RandomKey random, Stream& stream);

  const Cuts& cuts() const { return cuts_; }
  const DeviceMatrix& matrix() const { return matrix_; }

  uint32_t code(int64_t row, int32_t feature) const {
    return cuts_.code(feature, table_.at(row, feature));
  }

  Split random_split(RandomKey random) const;
  bool goes_left(const Split& split, int64_t row) const;

  // Missing values are left out.
  std::vector<GradientSum> histogram(const std::vector<uint32_t>& rows,
                                     const GradientSum* pairs) const;

 private:
  Cuts cuts_;
  testing::Table table_;
  DeviceMatrix matrix_;
};

// Gradients of both signs, and some rows of zero. Wide ones reach into the high word.
std::vector<GradientSum> random_pairs(int64_t count, RandomKey random, bool narrow = false);

// Planes of pairs, as QuantisedRows holds them.
std::vector<int64_t> terms_of(const std::vector<GradientSum>& pairs, int64_t rows, bool narrow);

class TableTest : public GpuTest, public ::testing::WithParamInterface<TableShape> {};

#define KINDLING_TEST_EACH_TABLE(Suite)                                  \
  INSTANTIATE_TEST_SUITE_P(, Suite, ::testing::ValuesIn(table_shapes()), \
                           ::testing::PrintToStringParamName())

}  // namespace kindling::cuda
