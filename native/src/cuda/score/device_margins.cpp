#include "cuda/score/device_margins.h"

#include "cuda/forest/device_forest.h"
#include "cuda/primitives/fill.h"

namespace kindling::cuda {
namespace {

DeviceForestView send_forest(Stream& stream, const Forest& forest) {
  const NumberIndex& slots = forest.slots();
  const auto to_view = [&](const int32_t* features, const auto*... arrays) {
    return DeviceForestView{{arrays...}, features, slots.size(), forest.output_count()};
  };
  return forest.with_arrays([&](const auto&... arrays) {
    return std::apply(to_view, stream.send_together(Span(slots.data(), slots.size()), arrays...));
  });
}

}  // namespace

DeviceMargins::DeviceMargins(const Input& input, int32_t outputs, const FeedPlan& plan,
                             const Context& context)
    : input_(input),
      plan_(plan),
      stream_(plan.conveyor.stream),
      targets_(input.targets(), stream_),
      storage_(targets_.rows() * outputs),
      planes_{storage_.data(), targets_.rows(), outputs},
      scorer_(input.targets(), targets_, planes_, stream_, plan.spare_bytes, context) {
  take_spare(targets_.rows() * row_bytes(input.targets(), outputs));
}

DeviceMargins::~DeviceMargins() { plan_.spare_bytes += taken_bytes_; }

void DeviceMargins::reset(Span<const float> defaults) {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();  // whatever follows a failed round starts here
  if (targets_.base_margins() != nullptr) {
    return stream_.copy_within(targets_.base_margins(), planes_.size(), planes_.data);
  }
  for (int32_t output = 0; output < planes_.count; ++output) {
    fill(stream_, planes_[output], planes_.rows, defaults[output]);
  }
}

void DeviceMargins::set(Planes<const float> margins) {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  stream_.upload(margins.data, margins.size(), planes_.data);
  stream_.wait();
}

void DeviceMargins::add_trees(Span<const Tree* const> trees) {
  const DeviceScope scope(stream_.device());
  stream_.await_peers();
  if (!feed_) open_feed();
  if (trees.empty() && feed_->is_kept()) return;
  const Forest forest(trees, input_.source().columns(), planes_.count);
  std::optional<DeviceForest> for_all_chunks;
  if (!feed_->is_kept()) for_all_chunks.emplace(forest, &stream_);
  feed_->read([&](Stream& stream, const RowsView& rows) {
    const RowOutputs own{planes_.data + rows.first_row, 1, planes_.rows};
    cuda::add_trees(stream, for_all_chunks ? for_all_chunks->view : send_forest(stream, forest),
                    {0, trees.size()}, rows, own, own);
  });
}

void DeviceMargins::open_feed() {
  feed_ = std::make_unique<RowFeed>(input_.source(), plan_.sparse, plan_.conveyor);
  if (!plan_.keeps_floats || feed_->bytes() > plan_.spare_bytes / 2) return;
  feed_->keep();
  take_spare(feed_->bytes());
}

void DeviceMargins::take_spare(int64_t bytes) {
  plan_.spare_bytes -= bytes;
  taken_bytes_ += bytes;
}

}  // namespace kindling::cuda
