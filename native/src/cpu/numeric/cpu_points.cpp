#include "cpu/numeric/cpu_points.h"

#include "cpu/numeric/nearest.h"

namespace kindling::numeric {
namespace {

// One thread's changes to the sums.
class Moves {
 public:
  void move(const float* point, float weight, int32_t from, int32_t to, const ClusterGrid& grid,
            int64_t sum_count) {
    const int64_t count = grid.values();
    if (changes_.empty()) {
      changes_.resize(sum_count);
      terms_.resize(count);
      values_.resize(count, 1);
    }
    float* values = values_.data();
    ClusterSum* terms = terms_.data();
    const double* scales = grid.scales.data();
    const double base = grid.base;
    for (int64_t index = 0; index + 1 < count; ++index) values[index] = point[index * tile_rows];
    for (int64_t index = 0; index < count; ++index) {
      terms[index] = ClusterSum::of(values[index], weight, scales[index], base);
    }
    ClusterSum* gaining = &changes_[to * count];
    for (int64_t index = 0; index < count; ++index) gaining[index] += terms[index];
    if (from < 0) return;
    ClusterSum* losing = &changes_[from * count];
    for (int64_t index = 0; index < count; ++index) losing[index] += -terms[index];
  }

  void apply(std::vector<ClusterSum>& sums) const {
    for (size_t index = 0; index < changes_.size(); ++index) sums[index] += changes_[index];
  }

 private:
  std::vector<ClusterSum> changes_;
  std::vector<ClusterSum> terms_;
  std::vector<float> values_;
};

}  // namespace

void CpuPoints::find_nearest(const Matrix& centers, int32_t* clusters, double* distances) {
  const NearestFinder finder(centers, context_.instruction_set);
  tiles_.for_each([&](const Tile& tile, int32_t) {
    Nearest nearest[tile_rows];
    finder.find(tile, nearest);
    for (int32_t lane = 0; lane < tile.rows; ++lane) {
      clusters[tile.first_row + lane] = nearest[lane].center;
      if (distances != nullptr) distances[tile.first_row + lane] = nearest[lane].distance;
    }
  });
}

std::vector<ClusterSum> CpuPoints::regroup(const Matrix& centers, const ClusterGrid& grid) {
  clusters_.resize(table_.rows(), -1);
  sums_.resize(centers.rows() * grid.values());
  const NearestFinder finder(centers, context_.instruction_set);
  std::vector<Moves> moves(context_.executor.thread_count());
  tiles_.for_each([&](const Tile& tile, int32_t thread) {
    Nearest nearest[tile_rows];
    finder.find(tile, nearest);
    for (int32_t lane = 0; lane < tile.rows; ++lane) {
      const int64_t row = tile.first_row + lane;
      if (clusters_[row] == nearest[lane].center) continue;
      run_vectorised(context_.instruction_set, [&] {
        moves[thread].move(tile.values + lane, table_.targets().weight(row), clusters_[row],
                           nearest[lane].center, grid, size_of(sums_));
      });
      clusters_[row] = nearest[lane].center;
    }
  });
  for (const Moves& part : moves) part.apply(sums_);
  return sums_;
}

}  // namespace kindling::numeric
