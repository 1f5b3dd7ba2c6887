#pragma once

#include "cuda/data/row_feed.h"
#include "cuda/score/device_scorer.h"
#include "data/input.h"
#include "tree/margins.h"

namespace kindling::cuda {

// How a data set's floats reach the trees.
struct FeedPlan {
  Conveyor conveyor;
  bool sparse;

  // The device memory that training leaves, or null. The floats are kept if half of it holds them.
  int64_t* spare_bytes;
};

// Margins on the device, with the targets that score them.
class DeviceMargins final : public Margins {
 public:
  // It borrows all its arguments.
  DeviceMargins(const Input& input, int32_t outputs, const FeedPlan& plan, const Context& context);
  ~DeviceMargins() override;

  Planes<float> planes() const { return planes_; }
  DeviceTargets& targets() { return targets_; }

  void reset(Span<const float> defaults) override;
  void set(Planes<const float> margins) override;
  void add_trees(Span<const Tree* const> trees) override;
  Scorer& scorer() override { return scorer_; }

 private:
  void open_feed();

  const Input& input_;
  FeedPlan plan_;
  Stream& stream_;
  DeviceTargets targets_;
  DeviceArray<float> storage_;
  Planes<float> planes_;
  DeviceScorer scorer_;
  std::optional<RowFeed> feed_;
};

}  // namespace kindling::cuda
