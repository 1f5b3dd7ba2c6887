// A ShapForest laid out for explaining one row. A batch puts rows in a vector's lanes; this puts
// splits there, and gives the same bits.
//
//   pack    16 splits whose parents are all in earlier packs
//   bundle  the packs of a few trees that have the same Gauss points, breadth first
//   chunk   the bundles of consecutive trees of one output
//
// A pass down a bundle's packs gives each edge its product, and a pass up its total and its credit.
// Those depend on no order. Only a feature's sum does, so a chunk's credits wait, and are then
// added in the order in which a ShapWalk would have left their edges.
#pragma once

#include <array>
#include <vector>

#include "predict/shap_forest.h"

namespace kindling {

constexpr int32_t pack_lanes = 16;

// A number for the edge on either side of each split of a pack.
struct alignas(64) PackEdges {
  float sides[2][pack_lanes];
};

// A split's place is 16 times its pack's, in the bundle, plus its lane. Spare lanes hold zeros.
struct alignas(64) ShapPack {
  // As in a Node. A categorical split tests its set's answer, 0 or 1, as if it were a later slot.
  int32_t slot[pack_lanes];
  float sign[pack_lanes];
  float limit[pack_lanes];
  uint32_t feature_bit[pack_lanes];  // each distinct feature of a path has its own
  float kept[pack_lanes];            // z of the feature, above the split
  PackEdges shares;
};

// The lanes whose child on each side is a split. Those children have consecutive places.
struct PackChildren {
  std::array<uint16_t, 2> lanes;
  std::array<int32_t, 2> first_place;
};

struct ShapBundle {
  std::vector<int64_t> trees;  // whose roots have the first places
  int32_t first_weight;
  int32_t point_count;
  std::vector<ShapPack> packs;
  std::vector<PackChildren> children;  // by pack
  std::vector<PackEdges> leaf_values;  // by output, and then by pack
};

struct ShapChunk {
  // An addition waits for the last one of its sum, so this many sums advance together.
  static constexpr int32_t ways = 4;

  // Spare ways have the slot after the last, and spare steps the credit of zero that is first.
  struct Sums {
    std::array<int32_t, ways> slots;
    int32_t step_count;
  };

  struct Sets {
    int32_t slot;
    std::vector<CategorySet> distinct;
  };

  TreeRange trees;
  std::vector<Sets> sets;           // in the order of their answers
  std::vector<ShapBundle> bundles;  // their packs' credits are PackEdges, from the second on
  std::vector<Sums> sums;
  std::vector<std::array<uint32_t, ways>> steps;  // which credits to add
};

struct ShapPacks {
  // A path's features are the bits of a word.
  static constexpr int32_t max_points = 16;

  // Has no chunks if it does not fit.
  ShapPacks(const Forest& forest, const ShapForest& shap);

  // False for longer paths, or for scalar and vector leaves in one model.
  bool fits;
  // By the first output of their trees.
  std::vector<std::vector<ShapChunk>> chunks;
  int64_t most_bundle_packs = 0;
  int64_t most_chunk_packs = 0;
  int64_t most_chunk_sets = 0;
};

}  // namespace kindling
