#include "numeric/assignment.h"

#include "math/exact_sum.h"

namespace kindling::numeric {

void Assignment::add_centers(const Matrix& centers) {
  if (centers.rows() == 0) return;
  fit_.poll();
  const int64_t rows = fit_.table.rows();
  Buffer<int32_t> clusters(rows);
  Buffer<double> distances(rows);
  points_.find_nearest(centers, clusters.data(), distances.data());
  if (center_count_ > 0) {
    fit_.context.executor.run_blocks(rows, 1 << 14, [&](int64_t row, int64_t end, int32_t) {
      for (; row < end; ++row) {
        const bool nearer = distances[row] < distances_[row];
        clusters[row] = nearer ? center_count_ + clusters[row] : clusters_[row];
        distances[row] = nearer ? distances[row] : distances_[row];
      }
    });
  }
  clusters_ = std::move(clusters);
  distances_ = std::move(distances);
  center_count_ += static_cast<int32_t>(centers.rows());
}

void Assignment::measure_again(const Matrix& centers) {
  fit_.poll();
  const int64_t columns = centers.columns();
  fit_.table.for_each_block(fit_.context.executor, [&](const Block& block, int32_t) {
    for (int64_t row = 0; row < block.rows; ++row) {
      distances_[block.first_row + row] = squared_distance(
          block.values + row * columns, centers[clusters_[block.first_row + row]], columns);
    }
  });
}

double Assignment::cost() const {
  Executor& executor = fit_.context.executor;
  std::vector<ExactSum> parts(executor.thread_count());
  executor.run_blocks(fit_.table.rows(), ExactSum::max_batch,
                      [&](int64_t begin, int64_t end, int32_t thread) {
                        double terms[ExactSum::max_batch];
                        for (int64_t row = begin; row < end; ++row) terms[row - begin] = cost(row);
                        parts[thread].add_batch({terms, end - begin}, fit_.context.instruction_set);
                      });
  ExactSum total;
  for (const ExactSum& part : parts) total.merge(part);
  fit_.context.communicator.allreduce(as_integers(&total, 1), Reduction::sum);
  return total.value();
}

std::vector<int64_t> Assignment::sizes() const {
  std::vector<int64_t> sizes(center_count_);
  for (int64_t row = 0; row < fit_.table.rows(); ++row) ++sizes[clusters_[row]];
  fit_.context.communicator.allreduce(sizes, Reduction::sum);
  return sizes;
}

std::vector<double> Assignment::weights() const {
  std::vector<ExactSum> sums(center_count_);
  for (int64_t row = 0; row < fit_.table.rows(); ++row) {
    sums[clusters_[row]].add(fit_.table.targets().weight(row));
  }
  fit_.context.communicator.allreduce(as_integers(sums.data(), center_count_), Reduction::sum);
  std::vector<double> weights;
  weights.reserve(sums.size());
  for (const ExactSum& sum : sums) weights.push_back(sum.value());
  return weights;
}

}  // namespace kindling::numeric
