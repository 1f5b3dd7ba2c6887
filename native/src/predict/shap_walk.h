// Exact SHAP values of a tree, in time proportional to its nodes times its depth.
//
// Take a leaf of value v. For each feature j on its path, let z(j) be the share of the cover that
// j's splits keep, and o(j) be 1 if the row follows them all, or else 0. Shapley's weights are
// integrals of t^k (1 - t)^(n - 1 - k), so with f(j) = z(j) (1 - t) + o(j) t,
//
//   contribution(i)   = integral over (0, 1) of  v P g(i),             P = the product of all f(j),
//   interaction(i, j) = integral over (0, 1) of  v P g(i) g(j) / 2,    g(j) = (o(j) - z(j)) / f(j).
//
// The integrands are polynomials of degree below the path's count of distinct features, so half as
// many Gauss points give them exactly. An edge multiplies P by a factor and adds a slope to one g,
// and so it credits its feature with its slope times the sum of v P over the leaves below it. Both
// numbers depend on the row only through o before and after the edge, and ShapForest tabulates
// them. The walk never divides, and visits the same edges in the same order for every row: a CPU
// runs it on many lanes, and a GPU on one lane a thread with no divergence.
#pragma once

#include "predict/node.h"

// A GPU may read const restricted memory through a cache that misses the thread's own writes.
#if defined(__CUDA_ARCH__)
#define KINDLING_HOST_RESTRICT
#else
#define KINDLING_HOST_RESTRICT __restrict
#endif

namespace kindling {

// From a split to one of its children. A tree's edges are in depth-first order.
struct ShapEdge {
  int32_t split;
  int32_t child;
  int32_t level;     // the child's depth
  int32_t previous;  // the level of the nearest edge above with the same feature, or zero
  float share;       // of the split's cover; the factor where o was 0 already, with no slope
};

// An edge's numbers at one Gauss point, where o stays 1 and where it falls to 0.
struct ShapTerms {
  float staying_factor;
  float staying_slope;
  float falling_factor;
  float falling_slope;
};

struct ShapTree {
  int64_t first_edge;
  int64_t first_terms;  // point_count for each edge
  int64_t first_mean;   // leaf_size of them
  int32_t first_weight;
  int32_t point_count;
};

// A ShapForest's arrays, on the host or on a device.
struct ShapView {
  const ShapTree* trees;
  const ShapEdge* edges;
  const ShapTerms* terms;
  const float* weights;  // of the Gauss points
  const double* means;   // each tree's cover-weighted mean
};

// What a walk keeps for each edge of its current path. Level zero stands above the root's edges.
template <int32_t Lanes, int32_t Stride = Lanes>
struct alignas(4 * Lanes) ShapLevel {
  int32_t follows[Stride];  // o, for the edge's feature
  int32_t slot[Stride / Lanes];
};

template <int32_t Lanes, int32_t Stride = Lanes>
struct alignas(4 * Lanes) ShapPoint {
  float product[Stride];  // P times the point's weight
  float slope[Stride];
  float total[Stride];  // v * product, over the leaves seen so far below the edge
};

// Where the sums of two different slots lie in a triangle of slots * (slots - 1) / 2.
KINDLING_HOST_DEVICE inline int64_t pair_index(int64_t first, int64_t second) {
  return first > second ? first * (first - 1) / 2 + second : second * (second - 1) / 2 + first;
}

// Adds up a walk's credits. In double, because a feature gathers a small one from every edge that
// tests it.
template <int32_t Lanes>
struct ShapSums {
  double* sums;       // for each slot
  double* pair_sums;  // twice the interaction, by pair_index; or null

  bool takes_pairs() const { return pair_sums != nullptr; }
  void add(int64_t slot, const float* credit) const { add_to(sums + slot * Lanes, credit); }
  void add_pair(int64_t pair, const float* credit) const {
    add_to(pair_sums + pair * Lanes, credit);
  }

  static void add_to(double* sum, const float* credit) {
    for (int32_t lane = 0; lane < Lanes; ++lane) sum[lane] += credit[lane];
  }
};

// Explains Lanes rows at once. Each array has the lanes of one element side by side. With a
// wider Stride, several walks interleave: each has its pointers moved along by its first lane.
template <int32_t Lanes, int32_t Stride = Lanes, typename Credits = ShapSums<Lanes>>
struct ShapWalk {
  ForestView forest;
  ShapView shap;
  const float* values;               // for each slot
  ShapLevel<Lanes, Stride>* levels;  // scratch: the deepest tree's depth + 1
  ShapPoint<Lanes, Stride>* points;  // scratch: that many times the largest point_count
  Credits credits;

  // Gives the credits of one of a tree's outputs.
  KINDLING_HOST_DEVICE void add_tree(int64_t tree_index, int32_t component) {
    const ForestTree tree = forest.trees[tree_index];
    const ShapTree table = shap.trees[tree_index];
    const int32_t count = table.point_count;
    for (int32_t lane = 0; lane < Lanes; ++lane) levels[0].follows[lane] = 1;
    for (int32_t point = 0; point < count; ++point) {
      for (int32_t lane = 0; lane < Lanes; ++lane) {
        points[point].product[lane] = shap.weights[table.first_weight + point];
        points[point].total[lane] = 0;
      }
    }
    const ShapEdge* edges = shap.edges + table.first_edge;
    const ShapTerms* terms = shap.terms + table.first_terms;
    const int32_t edge_count = tree.node_count - 1;
    for (int32_t index = 0; index < edge_count; ++index, terms += count) {
      const ShapEdge edge = edges[index];
      const bool is_leaf = forest.nodes[edge.child].is_leaf();
      enter(edge, terms, count, is_leaf ? forest.leaf_values(tree, edge.child)[component] : 0);
      const int32_t next_level = index + 1 < edge_count ? edges[index + 1].level : 1;
      for (int32_t level = edge.level; level >= next_level; --level) leave(level, count);
    }
  }

 private:
  KINDLING_HOST_DEVICE void enter(const ShapEdge& edge, const ShapTerms* terms, int32_t count,
                                  float leaf_value) const {
    const Node split = forest.nodes[edge.split];
    const float* feature = values + int64_t{split.slot} * Stride;
    const int32_t side = edge.child - split.child;
    int32_t after[Lanes];
    if (split.is_categorical()) {
      for (int32_t lane = 0; lane < Lanes; ++lane) {
        after[lane] = forest.passes_set(split, feature[lane]);
      }
    } else {
      for (int32_t lane = 0; lane < Lanes; ++lane) after[lane] = split.passes_limit(feature[lane]);
    }
    const int32_t* before = levels[edge.previous].follows;
    for (int32_t lane = 0; lane < Lanes; ++lane) after[lane] = before[lane] & (after[lane] == side);
    for (int32_t lane = 0; lane < Lanes; ++lane) levels[edge.level].follows[lane] = after[lane];
    levels[edge.level].slot[0] = split.slot;

    ShapPoint<Lanes, Stride>* here = points + edge.level * count;
    for (int32_t point = 0; point < count; ++point) {
      extend(here[point], here[point - count], before, after, terms[point], edge.share, leaf_value);
    }
  }

  KINDLING_HOST_DEVICE static void extend(
      ShapPoint<Lanes, Stride>& KINDLING_HOST_RESTRICT here,
      const ShapPoint<Lanes, Stride>& KINDLING_HOST_RESTRICT above,
      const int32_t* KINDLING_HOST_RESTRICT before, const int32_t* KINDLING_HOST_RESTRICT after,
      ShapTerms terms, float share, float leaf_value) {
    for (int32_t lane = 0; lane < Lanes; ++lane) {
      const float lost_factor = before[lane] != 0 ? terms.falling_factor : share;
      const float lost_slope = before[lane] != 0 ? terms.falling_slope : 0;
      const float product =
          above.product[lane] * (after[lane] != 0 ? terms.staying_factor : lost_factor);
      here.product[lane] = product;
      here.slope[lane] = after[lane] != 0 ? terms.staying_slope : lost_slope;
      here.total[lane] = product * leaf_value;
    }
  }

  KINDLING_HOST_DEVICE void leave(int32_t level, int32_t count) {
    ShapPoint<Lanes, Stride>* here = points + level * count;
    float credit[Lanes] = {};
    for (int32_t point = 0; point < count; ++point) fold(here[point], here[point - count], credit);
    const int32_t slot = levels[level].slot[0];
    credits.add(slot, credit);
    if (!credits.takes_pairs()) return;

    // g(i) g(j) is the sum, over each edge of i with each of j, of the product of their slopes.
    for (int32_t other = 1; other < level; ++other) {
      if (levels[other].slot[0] == slot) continue;
      float joint[Lanes] = {};
      for (int32_t point = 0; point < count; ++point) {
        const float* slope = points[other * count + point].slope;
        for (int32_t lane = 0; lane < Lanes; ++lane) {
          joint[lane] += here[point].total[lane] * slope[lane];
        }
      }
      credits.add_pair(pair_index(slot, levels[other].slot[0]), joint);
    }
  }

  // Passes the total up, and leaves total * slope in its place.
  KINDLING_HOST_DEVICE static void fold(ShapPoint<Lanes, Stride>& KINDLING_HOST_RESTRICT here,
                                        ShapPoint<Lanes, Stride>& KINDLING_HOST_RESTRICT above,
                                        float* KINDLING_HOST_RESTRICT credit) {
    for (int32_t lane = 0; lane < Lanes; ++lane) {
      above.total[lane] += here.total[lane];
      here.total[lane] *= here.slope[lane];
      credit[lane] += here.total[lane];
    }
  }
};

}  // namespace kindling
