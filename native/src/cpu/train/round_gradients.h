#pragma once

#include <array>

#include "common/buffer.h"
#include "common/context.h"
#include "tree/backend.h"

namespace kindling {

// The float gradients and hessians of a round.
//
// If the round is one tree and each row has its own loss, they are not stored. The tree works them
// out as it reads them, which costs less than a trip through memory.
class RoundGradients {
 public:
  static constexpr int64_t block_rows = 2048;

  struct Block {
    const float* gradients;
    const float* hessians;
  };

  struct alignas(64) Scratch {
    std::array<float, block_rows> gradients;
    std::array<float, block_rows> hessians;
  };

  // It borrows all but the shape.
  RoundGradients(const Targets& targets, Planes<const float> margins, const BackendShape& shape,
                 const Context& context);

  // As Backend's. The objective is borrowed for the round.
  void compute(const Objective& objective, RandomKey random);
  void set(Planes<const float> gradients, Planes<const float> hessians);

  // Of up to block_rows rows. The result may be in `scratch`.
  Block read(int32_t output, int64_t first_row, int64_t count, Scratch& scratch) const;

 private:
  Planes<float> stored(Buffer<float>& values);

  const Targets& targets_;
  Planes<const float> margins_;
  BackendShape shape_;
  const Context& context_;
  const RowLoss* unstored_ = nullptr;
  Buffer<float> gradients_;
  Buffer<float> hessians_;
};

}  // namespace kindling
