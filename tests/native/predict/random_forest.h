#pragma once

#include <ostream>
#include <string>

#include "math/random.h"
#include "predict/test_model.h"

namespace kindling::testing {

enum class Growth { level, anywhere, chain };

struct ForestShape {
  std::string name;
  int32_t features = 6;
  int32_t trees = 20;
  int32_t leaves = 32;
  Growth growth = Growth::anywhere;
  int32_t thresholds = 40;  // that a feature chooses from, besides the awkward ones
  int32_t categories = 0;   // likewise, for every third feature
  int32_t outputs = 1;
  bool vector_leaves = false;
};

inline std::ostream& operator<<(std::ostream& stream, const ForestShape& shape) {
  return stream << shape.name;
}

// Seeded forests, with weights, unreachable nodes and zero covers, and rows that fall on, beside
// and between their thresholds.
class RandomForests {
 public:
  RandomForests(ForestShape shape, uint64_t seed) : shape_(std::move(shape)), key_(seed) {}

  TestModel model();
  TestTable table(int64_t rows);
  std::vector<float> numbers(int64_t count);
  int32_t below(int64_t bound) {
    return static_cast<int32_t>(key_.below(draws_++, static_cast<uint32_t>(bound)));
  }

 private:
  bool is_categorical(int64_t feature) const { return shape_.categories > 0 && feature % 3 == 1; }
  Tree tree(int32_t index);
  void add_node(Tree& tree);
  void grow(Tree& tree, int32_t leaves);
  void add_tests(Tree& tree);
  float threshold();
  int32_t code();
  float value(int64_t feature);

  ForestShape shape_;
  RandomKey key_;
  uint64_t draws_ = 0;
};

}  // namespace kindling::testing
