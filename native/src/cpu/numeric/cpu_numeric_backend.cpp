#include "cpu/numeric/cpu_numeric_backend.h"

#include "cpu/numeric/cpu_points.h"
#include "cpu/numeric/products.h"
#include "cpu/numeric/tiles.h"

namespace kindling::numeric {
namespace {

void project_tile(const Tile& tile, int64_t columns, const KindlingProjection& projection,
                  double* output) {
  const int64_t outputs = projection.output_count;
  for (int64_t index = 0; index < outputs; ++index) {
    const double* direction = projection.directions + index * columns;
    double sums[tile_rows] = {};
    for (int64_t column = 0; column < columns; ++column) {
      const float* values = tile.values + column * tile_rows;
      for (int32_t lane = 0; lane < tile_rows; ++lane) {
        sums[lane] += (values[lane] - projection.origin[column]) * direction[column];
      }
    }
    for (int32_t lane = 0; lane < tile.rows; ++lane) {
      output[(tile.first_row + lane) * outputs + index] =
          math::canonical(sums[lane] + projection.offset);
    }
  }
}

class CpuBackend final : public Backend {
 public:
  CpuBackend(const Table& table, const Context& context, int64_t held_bytes)
      : table_(table), context_(context), held_bytes_(held_bytes) {}

  std::vector<ProductSum> sum_products(const ProductGrid& grid) override {
    return sum_products_on_cpu(table_, grid, context_);
  }

  std::unique_ptr<Points> hold_points() override {
    const bool fits = tiled_size(table_.rows(), table_.columns()) <= held_bytes_ / 4;
    return std::make_unique<CpuPoints>(table_, context_, fits);
  }

  void assign(const Matrix& centers, int32_t* clusters) override {
    CpuPoints(table_, context_, false).find_nearest(centers, clusters, nullptr);
  }

  void project(const KindlingProjection& projection, double* output) override {
    Tiles(table_, context_.executor, false).for_each([&](const Tile& tile, int32_t) {
      run_vectorised(context_.instruction_set,
                     [&] { project_tile(tile, table_.columns(), projection, output); });
    });
  }

 private:
  const Table& table_;
  const Context& context_;
  int64_t held_bytes_;
};

}  // namespace

std::unique_ptr<Backend> make_cpu_backend(const Table& table, const Context& context,
                                          int64_t held_bytes) {
  return std::make_unique<CpuBackend>(table, context, held_bytes);
}

}  // namespace kindling::numeric
