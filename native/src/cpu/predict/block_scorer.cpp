#include "cpu/predict/block_scorer.h"

#include <algorithm>

#include "cpu/predict/walk.h"

namespace kindling {

void BlockScorer::add_margins(int64_t begin, int64_t end, Planes<float> margins) {
  if (plan_.bytes != nullptr) encode(begin, end);
  const Rows rows = plan_.walks ? reader_.read(begin, end) : Rows{};
  for (int64_t index = plan_.trees.begin; index < plan_.trees.end; ++index) {
    if (plan_.bytes != nullptr && plan_.bytes->trees[index].fits()) {
      add_byte_tree(index, end - begin, margins);
    } else {
      add_walked_tree(index, rows, margins);
    }
  }
}

void BlockScorer::find_leaves(int64_t begin, int64_t end, float* ids) {
  const Rows rows = reader_.read(begin, end);
  const int32_t* node_ids = plan_.forest->view().node_ids;
  for (int64_t index = plan_.trees.begin; index < plan_.trees.end; ++index, ++ids) {
    walk(index, rows);
    for (int64_t row = 0; row < rows.count; ++row) {
      ids[row * plan_.trees.size()] = static_cast<float>(node_ids[leaves_[row]]);
    }
  }
}

// Rows that a last group lacks keep old codes. Any code leads to some leaf, which is not read.
void BlockScorer::encode(int64_t begin, int64_t end) {
  if constexpr (has_byte_kernels) {
    const ByteColumns& columns = plan_.bytes->columns;
    groups_.resize((end - begin + group_rows - 1) / group_rows * columns.size());
    if (batch_.is_sparse()) {
      return encode_entries(columns, plan_.forest->slots(), batch_, begin, end, groups_.data());
    }
    // Reading checks the values, and wide rows would leave the cache before they were encoded.
    constexpr int64_t cached_values = 8192;
    const int64_t step = tile_rows * (1 + cached_values / tile_rows / (batch_.columns() + 1));
    for (int64_t first = begin; first < end; first += step) {
      encode_rows(columns, reader_.read(first, std::min(end, first + step)), first - begin,
                  groups_.data());
    }
  }
}

void BlockScorer::add_byte_tree(int64_t index, int64_t rows, Planes<float> margins) const {
  if constexpr (has_byte_kernels) {
    const ByteForest& bytes = *plan_.bytes;
    const ByteTree& tree = bytes.trees[index];
    const ForestTree& shape = plan_.forest->trees()[index];
    const ByteGroup* columns = groups_.data();
    for (int64_t first = 0; first < rows; first += group_rows, columns += bytes.columns.size()) {
      ByteGroup leaves;
      find_byte_leaves(bytes, tree, columns, leaves);
      for (int32_t output = 0; output < shape.leaf_size; ++output) {
        add_byte_leaves(leaves, std::min<int64_t>(group_rows, rows - first),
                        &bytes.values[tree.first_value + output * tree.leaf_count],
                        margins[shape.output + output] + first);
      }
    }
  }
}

void BlockScorer::add_walked_tree(int64_t index, const Rows& rows, Planes<float> margins) {
  walk(index, rows);
  const ForestView view = plan_.forest->view();
  const ForestTree tree = view.trees[index];
  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    float* plane = margins[tree.output + output];
    for (int64_t row = 0; row < rows.count; ++row) {
      plane[row] += view.leaf_values(tree, leaves_[row])[output];
    }
  }
}

void BlockScorer::walk(int64_t index, const Rows& rows) {
  leaves_.resize(rows.count + walk_lanes);
  walk_rows(*plan_.forest, plan_.forest->trees()[index], rows, leaves_.data());
}

}  // namespace kindling
