#include "cpu/predict/shap_row.h"

#include <algorithm>

#include "cpu/predict/lane_moves.h"
#include "math/bits.h"

// GCC would unroll a short loop over 16 lanes before it tried to vectorise it, and then fail to.
#if defined(__GNUC__) && !defined(__clang__)
#define KINDLING_KEEP_LOOP _Pragma("GCC unroll 4")
#else
#define KINDLING_KEEP_LOOP
#endif

namespace kindling {
namespace {

// How a row meets the splits of a pack. It takes one edge of each, and leaves the other.
struct alignas(64) PackRoutes {
  int32_t passes[pack_lanes];   // whether the edge that it takes is on the second side
  int32_t follows[pack_lanes];  // o above the split
  float taken_share[pack_lanes];
  float other_share[pack_lanes];
  PackEdges lost_features;
};

void find_routes(const ShapPack& __restrict pack, const float* __restrict values,
                 const float* __restrict lost_features, PackRoutes& __restrict routes) {
  KINDLING_KEEP_LOOP
  for (int32_t lane = 0; lane < pack_lanes; ++lane) {
    const bool passes = values[lane] * pack.sign[lane] >= pack.limit[lane];
    const auto lost = bit_cast<uint32_t>(lost_features[lane]);
    const uint32_t bit = pack.feature_bit[lane];
    const float first = pack.shares.sides[0][lane];
    const float second = pack.shares.sides[1][lane];
    routes.passes[lane] = passes;
    routes.follows[lane] = (lost & bit) == 0;
    routes.taken_share[lane] = passes ? second : first;
    routes.other_share[lane] = passes ? first : second;
    routes.lost_features.sides[0][lane] = bit_cast<float>(passes ? lost | bit : lost);
    routes.lost_features.sides[1][lane] = bit_cast<float>(passes ? lost : lost | bit);
  }
}

// ShapWalk::extend, for both edges of each split.
void extend_edges(const ShapPack& __restrict pack, const PackRoutes& __restrict routes,
                  ShapPosition position, const float* __restrict above,
                  PackEdges& __restrict products, PackEdges& __restrict slopes) {
  KINDLING_KEEP_LOOP
  for (int32_t lane = 0; lane < pack_lanes; ++lane) {
    const float kept = pack.kept[lane];
    const float taken_share = routes.taken_share[lane];
    const float other_share = routes.other_share[lane];
    const ShapTerms taken = shap_terms(position, kept, kept * taken_share);
    const ShapTerms other = shap_terms(position, kept, kept * other_share);
    const bool follows = routes.follows[lane] != 0;
    const float taken_product = above[lane] * (follows ? taken.staying_factor : taken_share);
    const float other_product = above[lane] * (follows ? other.falling_factor : other_share);
    const float taken_slope = follows ? taken.staying_slope : 0;
    const float other_slope = follows ? other.falling_slope : 0;
    const bool passes = routes.passes[lane] != 0;
    products.sides[0][lane] = passes ? other_product : taken_product;
    products.sides[1][lane] = passes ? taken_product : other_product;
    slopes.sides[0][lane] = passes ? other_slope : taken_slope;
    slopes.sides[1][lane] = passes ? taken_slope : other_slope;
  }
}

void weigh_leaves(const PackEdges& __restrict products, const PackEdges& __restrict values,
                  PackEdges& __restrict totals) {
  KINDLING_KEEP_LOOP
  for (int32_t lane = 0; lane < pack_lanes; ++lane) {
    totals.sides[0][lane] = products.sides[0][lane] * values.sides[0][lane];
    totals.sides[1][lane] = products.sides[1][lane] * values.sides[1][lane];
  }
}

// ShapWalk::fold, likewise.
void fold_edges(const PackEdges& __restrict totals, const PackEdges& __restrict slopes,
                float* __restrict above, PackEdges& __restrict credits) {
  KINDLING_KEEP_LOOP
  for (int32_t lane = 0; lane < pack_lanes; ++lane) {
    above[lane] = totals.sides[0][lane] + totals.sides[1][lane];
    credits.sides[0][lane] += totals.sides[0][lane] * slopes.sides[0][lane];
    credits.sides[1][lane] += totals.sides[1][lane] * slopes.sides[1][lane];
  }
}

}  // namespace

// It copies what it needs, since any store of a vector would make the compiler read that again.
template <InstructionSet Set>
class ShapRow::Passes {
 public:
  Passes(ShapRow& row, const ShapBundle& bundle)
      : packs_(bundle.packs),
        children_(bundle.children.data()),
        positions_(row.shap_.positions() + bundle.first_weight, bundle.point_count),
        values_(row.values_.data()),
        lines_(row.lines()),
        points_(row.points_.data()) {}

  void descend(const PackEdges* leaf_values) const {
    Point* here = points_;
    for (int64_t pack = 0; pack < packs_ahead; ++pack) fetch_values(pack);
    for (int64_t pack = 0; pack < packs_.size(); ++pack) {
      fetch_values(pack + packs_ahead);
      const int64_t place = pack * pack_lanes;
      const PackChildren children = children_[pack];
      PackRoutes routes;
      find_routes(packs_[pack], lines_.tested_values() + place, lines_.lost_features() + place,
                  routes);
      hand_down(children, routes.lost_features, lines_.lost_features());
      for (int32_t point = 0; point < positions_.size(); ++point, ++here) {
        PackEdges products;
        extend_edges(packs_[pack], routes, positions_[point], lines_.carried(point) + place,
                     products, here->slopes);
        hand_down(children, products, lines_.carried(point));
        weigh_leaves(products, leaf_values[pack], here->totals);
      }
    }
  }

  void ascend(PackEdges* credits) const {
    for (int64_t pack = packs_.size() - 1; pack >= 0; --pack) {
      const PackChildren children = children_[pack];
      const Point* here = points_ + pack * positions_.size();
      PackEdges sums{};
      for (int32_t point = 0; point < positions_.size(); ++point, ++here) {
        float* line = lines_.carried(point);
        PackEdges totals;
        for (int32_t side = 0; side < 2; ++side) {
          LaneMoves<Set>::expand(children.lanes[side], line + children.first_place[side],
                                 here->totals.sides[side], totals.sides[side]);
        }
        fold_edges(totals, here->slopes, line + pack * pack_lanes, sums);
      }
      credits[pack] = sums;
    }
  }

 private:
  // Values are fetched one by one while the divider works on earlier packs.
  static constexpr int64_t packs_ahead = 2;

  void fetch_values(int64_t pack) const {
    if (pack >= packs_.size()) return;
    float* tested = lines_.tested_values() + pack * pack_lanes;
    for (const int32_t slot : packs_[pack].slot) *tested++ = values_[slot];
  }

  static void hand_down(const PackChildren& children, const PackEdges& edges, float* line) {
    for (int32_t side = 0; side < 2; ++side) {
      LaneMoves<Set>::compress(children.lanes[side], edges.sides[side],
                               line + children.first_place[side]);
    }
  }

  Span<const ShapPack> packs_;
  const PackChildren* children_;
  Span<const ShapPosition> positions_;
  const float* values_;
  Lines lines_;
  Point* points_;
};

ShapRow::ShapRow(const Forest& forest, const ShapForest& shap, const ShapPacks& packs)
    : forest_(forest),
      shap_(shap),
      packs_(packs),
      line_size_((packs.most_bundle_packs + 1) * pack_lanes),
      values_(forest.slots().size() + packs.most_chunk_sets),
      lines_((2 + shap.point_count()) * line_size_),
      points_(packs.most_bundle_packs * shap.point_count()),
      credits_(1 + packs.most_chunk_packs) {
  std::fill_n(lines_.data(), lines_.size(), 0.0F);
  credits_[0] = {};
}

void ShapRow::add_trees(TreeRange trees, int32_t output, const float* values, double* sums,
                        InstructionSet set) {
  if (forest_.trees().empty()) return;
  const int32_t component = forest_.trees()[0].leaf_size > 1 ? output : 0;
  std::copy_n(values, forest_.slots().size(), values_.data());
  for (const ShapChunk& chunk : packs_.chunks[output - component]) {
    if (chunk.trees.end <= trees.begin || chunk.trees.begin >= trees.end) continue;
    answer_sets(chunk);
    PackEdges* credits = &credits_[1];
    for (const ShapBundle& bundle : chunk.bundles) {
      start_roots(bundle, trees);
      run_specialised(set, [&](auto chosen) {
        const Passes<decltype(chosen)::value> passes(*this, bundle);
        passes.descend(&bundle.leaf_values[component * bundle.packs.size()]);
        passes.ascend(credits);
      });
      credits += bundle.packs.size();
    }
    add_credits(chunk, sums);
  }
}

void ShapRow::answer_sets(const ShapChunk& chunk) {
  const uint32_t* words = forest_.view().set_words;
  float* answer = values_.data() + forest_.slots().size();
  for (const ShapChunk::Sets& sets : chunk.sets) {
    const float value = values_[sets.slot];
    for (const CategorySet& set : sets.distinct) {
      *answer++ =
          bit_cast<float>(value_or_zero(set.passes(words, value), bit_cast<uint32_t>(1.0F)));
    }
  }
}

// A tree outside the range starts with no weight, and so its credits are zero.
void ShapRow::start_roots(const ShapBundle& bundle, TreeRange trees) {
  const float* weights = shap_.view().weights + bundle.first_weight;
  for (int64_t place = 0; place < size_of(bundle.trees); ++place) {
    const bool counts = bundle.trees[place] >= trees.begin && bundle.trees[place] < trees.end;
    lines().lost_features()[place] = 0;
    for (int32_t point = 0; point < bundle.point_count; ++point) {
      lines().carried(point)[place] = counts ? weights[point] : 0;
    }
  }
}

void ShapRow::add_credits(const ShapChunk& chunk, double* sums) const {
  const auto* credits = reinterpret_cast<const float*>(credits_.data());
  const auto* step = chunk.steps.data();
  for (const ShapChunk::Sums& group : chunk.sums) {
    double running[ShapChunk::ways];
    for (int32_t way = 0; way < ShapChunk::ways; ++way) running[way] = sums[group.slots[way]];
    for (const auto* end = step + group.step_count; step != end; ++step) {
      for (int32_t way = 0; way < ShapChunk::ways; ++way) running[way] += credits[(*step)[way]];
    }
    for (int32_t way = 0; way < ShapChunk::ways; ++way) sums[group.slots[way]] = running[way];
  }
}

}  // namespace kindling
