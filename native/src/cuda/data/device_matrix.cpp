#include "cuda/data/device_matrix.h"

#include "cuda/data/binning.h"

namespace kindling::cuda {

DeviceMatrix::DeviceMatrix(Layout layout, const Cuts& cuts, const RowFeed& feed, Stream& stream)
    : layout_(std::move(layout)),
      features_(stream.to_device(layout_.features)),
      groups_(stream.to_device(layout_.groups)),
      members_(stream.to_device(layout_.members)),
      codes_(layout_.code_bytes),
      row_offsets_(stream.to_device(feed.offsets())),
      slots_(layout_.entry_count) {
  const auto values = stream.to_device(cuts.values_by_slot());
  const auto in_panels = stream.to_device(layout_.in_panels);
  const auto for_routing = stream.to_device(layout_.for_routing);
  stream.fill_bytes(codes_.data(), codes_.size(), 0);  // the padding is read too
  feed.read([&](Stream& own, const RowsView& rows) {
    bin_rows(own, view(), {values.data(), in_panels.data(), for_routing.data()}, rows);
  });
  stream.wait();
}

}  // namespace kindling::cuda
