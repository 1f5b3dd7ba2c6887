#pragma once

#include <vector>

#include "common/instruction_set.h"
#include "common/span.h"

namespace kindling {

// Sorts one query after another, in the same memory.
class QueryOrder {
 public:
  explicit QueryOrder(InstructionSet set) : set_(set) {}

  // Indices into the values, from the greatest value down. Ties keep their order. They last until
  // the next call.
  Span<const uint32_t> descending(Span<const float> values);

 private:
  struct Item {
    uint32_t key;
    uint32_t index;
  };

  void order_by_counting(Span<const float> values);
  void order_by_digits(Span<const float> values);

  InstructionSet set_;
  std::vector<uint32_t> order_;
  std::vector<Item> items_;
};

}  // namespace kindling
