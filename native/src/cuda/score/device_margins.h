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
  bool keeps_floats;     // if half of the spare memory holds them
  int64_t& spare_bytes;  // of the device: what training and the other data sets leave
};

// Margins on the device, with the targets that score them.
class DeviceMargins final : public Margins {
 public:
  // Without the floats.
  static int64_t row_bytes(const Targets& targets, int32_t outputs) {
    return int64_t{4} * (targets.label_width + targets.base_margin_width +
                         (targets.weights.empty() ? 0 : 1) + outputs);
  }

  // It borrows all its arguments, and takes its memory out of the plan's spare bytes.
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
  void take_spare(int64_t bytes);

  const Input& input_;
  FeedPlan plan_;
  Stream& stream_;
  DeviceTargets targets_;
  DeviceArray<float> storage_;
  Planes<float> planes_;
  DeviceScorer scorer_;
  std::unique_ptr<RowFeed> feed_;
  int64_t taken_bytes_ = 0;
};

}  // namespace kindling::cuda
