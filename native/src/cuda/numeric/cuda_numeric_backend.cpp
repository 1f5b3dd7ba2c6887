// In each function and class the streams come after the arrays that their work uses, so that after
// a failure they finish before those are freed.

#include <utility>

#include "cuda/cuda.h"
#include "cuda/numeric/chunks.h"
#include "cuda/numeric/numeric_kernels.h"
#include "cuda/runtime/sizes.h"

namespace kindling::cuda {
namespace {

DeviceCenters send_centers(Stream& stream, const numeric::Matrix& centers) {
  const int64_t columns = centers.columns();
  std::vector<CenterGroup> groups(divide_up(centers.rows(), CenterGroup::size) * columns);
  for (int64_t index = 0; index < size_of(groups); ++index) {
    for (int32_t place = 0; place < CenterGroup::size; ++place) {
      const int64_t center =
          std::min(index / columns * CenterGroup::size + place, centers.rows() - 1);
      groups[index].values[place] = static_cast<float>(centers[center][index % columns]);
    }
  }
  return {stream.send_to_scratch(groups), stream.send_to_scratch(centers.values()),
          static_cast<int32_t>(centers.rows())};
}

// The chunk's part of an array that has a value for each row, or null if it is empty.
const float* send_part(Stream& stream, const std::vector<float>& values, const PinnedTiles& chunk) {
  if (values.empty()) return nullptr;
  return stream.send_to_scratch(Span<const float>(&values[chunk.first_row], chunk.rows));
}

// The rows stay on the device. An iteration is two launches and one wait.
class CudaPoints final : public numeric::Points {
 public:
  CudaPoints(const Device& device, const numeric::Table& table, Executor& executor)
      : tiles_(numeric::tiled_size(table.rows(), table.columns())),
        clusters_(table.rows()),
        next_clusters_(table.rows()),
        stream_(device) {
    weights_ = stream_.to_device(table.targets().weights);
    rows_ = {tiles_.data(), table.rows(), table.columns(), weights_.data()};
    stream_.fill_bytes(clusters_.data(), table.rows(), 0xFF);
    StreamPair streams(device);
    for_each_chunk(table, table.columns(), executor, streams,
                   [&](Stream& stream, const PinnedTiles& chunk) {
                     stream.upload(chunk.values, numeric::tiled_size(chunk.rows, table.columns()),
                                   tiles_.data() + chunk.first_row * table.columns());
                   });
  }

  void find_nearest(const numeric::Matrix& centers, int32_t* clusters, double* distances) override {
    const DeviceScope scope(stream_.device());
    double* measured = distances == nullptr ? nullptr : stream_.scratch<double>(rows_.rows);
    cuda::find_nearest(stream_, rows_, send_centers(stream_, centers), next_clusters_.data(),
                       measured);
    stream_.receive_into(next_clusters_.data(), rows_.rows, clusters);
    if (distances != nullptr) stream_.receive_into(measured, rows_.rows, distances);
    stream_.wait();
  }

  std::vector<numeric::ClusterSum> regroup(const numeric::Matrix& centers,
                                           const numeric::ClusterGrid& grid) override {
    const DeviceScope scope(stream_.device());
    if (sums_.size() == 0) {
      scales_ = stream_.to_device(grid.scales);
      sums_.reserve(centers.rows() * grid.values());
      stream_.fill_bytes(sums_.data(), sums_.size(), 0);
    }
    const DeviceCenters sent = send_centers(stream_, centers);
    cuda::find_nearest(stream_, rows_, sent, next_clusters_.data(), nullptr);
    move_rows(stream_, rows_, clusters_.data(), next_clusters_.data(),
              {sums_.data(), sent.count, scales_.data(), grid.base});
    std::swap(clusters_, next_clusters_);
    return stream_.to_host(sums_.data(), sums_.size());
  }

 private:
  DeviceArray<float> tiles_;
  DeviceArray<float> weights_;
  DeviceArray<int32_t> clusters_;
  DeviceArray<int32_t> next_clusters_;
  DeviceArray<double> scales_;
  DeviceArray<numeric::ClusterSum> sums_;
  TiledRows rows_{};
  Stream stream_;
};

// But for k-means' fit, the rows only pass through the device, so they need not fit in it.
class CudaBackend final : public numeric::Backend {
 public:
  CudaBackend(Device device, const numeric::Table& table, Executor& executor)
      : device_(std::move(device)), table_(table), executor_(executor) {}

  std::vector<numeric::ProductSum> sum_products(const numeric::ProductGrid& grid) override {
    const DeviceScope scope(device_);
    const DeviceArray<numeric::ProductSum> square(grid.width() * grid.width());
    StreamPair streams(device_);
    streams.next().fill_bytes(square.data(), square.size(), 0);
    streams.wait();
    const auto add = [&](Stream& stream, const PinnedTiles& chunk) {
      TiledRows rows = send_rows(stream, chunk);
      rows.weights = send_part(stream, table_.targets().weights, chunk);
      const DigitGrid sent{
          stream.send_to_scratch(grid.origins), stream.send_to_scratch(grid.scales),
          static_cast<int32_t>(grid.values()), grid.digits,
          grid.labelled ? send_part(stream, table_.targets().labels, chunk) : nullptr};
      add_products(stream, rows, sent, square.data());
    };
    for_each_chunk(table_, grid.width(), executor_, streams, add);
    return streams.next().to_host(square.data(), square.size());
  }

  std::unique_ptr<numeric::Points> hold_points() override {
    const DeviceScope scope(device_);
    return std::make_unique<CudaPoints>(device_, table_, executor_);
  }

  void assign(const numeric::Matrix& centers, int32_t* clusters) override {
    transform(1, clusters, [&](Stream& stream, const TiledRows& rows, int32_t* results) {
      find_nearest(stream, rows, send_centers(stream, centers), results, nullptr);
    });
  }

  void project(const KindlingProjection& projection, double* output) override {
    const int32_t outputs = projection.output_count;
    const Span<const double> directions(projection.directions, outputs * table_.columns());
    const Span<const double> origin(projection.origin, table_.columns());
    transform(outputs, output, [&](Stream& stream, const TiledRows& rows, double* results) {
      const KindlingProjection sent{outputs, stream.send_to_scratch(directions),
                                    stream.send_to_scratch(origin), projection.offset};
      cuda::project(stream, rows, sent, results);
    });
  }

 private:
  TiledRows send_rows(Stream& stream, const PinnedTiles& chunk) const {
    return {
        stream.upload_to_scratch(chunk.values, numeric::tiled_size(chunk.rows, table_.columns())),
        chunk.rows, table_.columns(), nullptr};
  }

  template <typename Result, typename Compute>
  void transform(int64_t outputs, Result* output, const Compute& compute) {
    const DeviceScope scope(device_);
    StreamPair streams(device_);
    for_each_chunk(table_, std::max(table_.columns(), outputs), executor_, streams,
                   [&](Stream& stream, const PinnedTiles& chunk) {
                     auto* results = stream.scratch<Result>(chunk.rows * outputs);
                     compute(stream, send_rows(stream, chunk), results);
                     stream.receive_into(results, chunk.rows * outputs,
                                         output + chunk.first_row * outputs);
                   });
  }

  Device device_;
  const numeric::Table& table_;
  Executor& executor_;
};

}  // namespace

std::unique_ptr<numeric::Backend> make_numeric_backend(int32_t ordinal, const numeric::Table& table,
                                                       const Context& context) {
  return std::make_unique<CudaBackend>(open_device(ordinal), table, context.executor);
}

}  // namespace kindling::cuda
