#include "cpu/predict/shap_packs.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace kindling {
namespace {

// Each ends with the tree that passes it. A bundle's scratch, and a chunk's credits, should stay
// near the first-level cache, while few packs are left partly empty.
constexpr int64_t bundle_splits = 512;
constexpr int64_t chunk_splits = 4096;

// Cuts trees into runs of about `splits` splits.
std::vector<Span<const int64_t>> cut_runs(const Forest& forest, const std::vector<int64_t>& trees,
                                          int64_t splits) {
  std::vector<Span<const int64_t>> runs;
  for (int64_t first = 0, end = 0; first < size_of(trees); first = end) {
    for (int64_t taken = 0; end < size_of(trees) && taken < splits; ++end) {
      taken += forest.trees()[trees[end]].node_count / 2;
    }
    runs.emplace_back(&trees[first], end - first);
  }
  return runs;
}

class ChunkCompiler {
 public:
  ChunkCompiler(const Forest& forest, const ShapForest& shap)
      : forest_(forest), shap_(shap.view()), notes_(forest.nodes().size()) {}

  ShapChunk run(Span<const int64_t> trees) {
    ShapChunk chunk{{trees[0], trees[trees.size() - 1] + 1}, {}, {}, {}, {}};
    add_sets(trees, chunk);
    std::map<int32_t, std::vector<int64_t>> by_points;
    for (const int64_t tree : trees) {
      note_paths(tree);
      by_points[shap_.trees[tree].point_count].push_back(tree);
    }
    next_credit_ = 2 * pack_lanes;
    for (const auto& [points, alike] : by_points) {
      for (const Span<const int64_t> run : cut_runs(forest_, alike, bundle_splits)) {
        chunk.bundles.push_back(make_bundle(run));
      }
    }
    add_sums(trees, chunk);
    return chunk;
  }

 private:
  struct Note {
    float share;      // of the edge to the node
    uint32_t credit;  // that edge's place among the chunk's
    float kept;       // the rest are a split's
    uint32_t feature_bit;
    int32_t answer_slot;
  };

  struct Waiting {
    int32_t node;
    const ForestTree* tree;  // or null for a spare lane
  };

  Span<const ShapEdge> edges_of(int64_t tree) const {
    return {shap_.edges + shap_.trees[tree].first_edge, forest_.trees()[tree].node_count - 1};
  }

  void add_sets(Span<const int64_t> trees, ShapChunk& chunk) {
    const ForestView view = forest_.view();
    using Key = std::tuple<int32_t, bool, bool, std::vector<uint32_t>>;
    std::map<Key, std::vector<int32_t>> splits_by_set;
    for (const int64_t index : trees) {
      const ForestTree& tree = view.trees[index];
      for (int32_t node = tree.root; node < tree.root + tree.node_count; ++node) {
        if (!view.nodes[node].is_categorical()) continue;
        const CategorySet& set = view.sets[view.nodes[node].set_index()];
        const uint32_t* words = view.set_words + set.first_word;
        splits_by_set[{view.nodes[node].slot,
                       set.default_left,
                       set.is_list,
                       {words, words + set.word_count}}]
            .push_back(node);
      }
    }
    int32_t answer_slot = forest_.slots().size();
    for (const auto& [key, splits] : splits_by_set) {
      const Node& first = view.nodes[splits[0]];
      if (chunk.sets.empty() || chunk.sets.back().slot != first.slot)
        chunk.sets.push_back({first.slot, {}});
      chunk.sets.back().distinct.push_back(view.sets[first.set_index()]);
      for (const int32_t split : splits) notes_[split].answer_slot = answer_slot;
      ++answer_slot;
    }
  }

  void note_paths(int64_t tree) {
    struct Level {
      float kept;
      uint32_t feature_bit;
      uint32_t unused_bit;
    };
    std::array<Level, ShapForest::max_depth + 1> levels{{{1, 0, 1}}};
    for (const ShapEdge& edge : edges_of(tree)) {
      const Level previous = levels[edge.previous];
      const uint32_t unused = levels[edge.level - 1].unused_bit;
      const bool is_new = edge.previous == 0;
      levels[edge.level] = {previous.kept * edge.share, is_new ? unused : previous.feature_bit,
                            is_new ? 2 * unused : unused};
      notes_[edge.child].share = edge.share;
      notes_[edge.split].kept = previous.kept;
      notes_[edge.split].feature_bit = levels[edge.level].feature_bit;
    }
  }

  ShapBundle make_bundle(Span<const int64_t> trees) {
    const ShapTree& rule = shap_.trees[trees[0]];
    ShapBundle bundle{
        {trees.begin(), trees.end()}, rule.first_weight, rule.point_count, {}, {}, {}};
    std::vector<Waiting> queue;  // by place
    for (const int64_t tree : trees)
      queue.push_back({forest_.trees()[tree].root, &forest_.trees()[tree]});
    for (int32_t first = 0; first < size_of(queue); first += pack_lanes) {
      if (size_of(queue) < first + pack_lanes) queue.resize(first + pack_lanes, {0, nullptr});
      add_pack(queue, first, bundle);
      bundle.children.push_back(queue_children(queue, first));
    }
    for (int32_t output = 0; output < queue[0].tree->leaf_size; ++output) {
      for (int64_t first = 0; first < size_of(queue); first += pack_lanes) {
        bundle.leaf_values.push_back(leaf_values_of(&queue[first], output));
      }
    }
    return bundle;
  }

  void add_pack(const std::vector<Waiting>& queue, int32_t first, ShapBundle& bundle) {
    ShapPack& pack = bundle.packs.emplace_back();
    for (int32_t lane = 0; lane < pack_lanes && queue[first + lane].tree != nullptr; ++lane) {
      const int32_t node = queue[first + lane].node;
      const Node& split = forest_.nodes()[node];
      pack.slot[lane] = split.is_categorical() ? notes_[node].answer_slot : split.slot;
      pack.sign[lane] = split.is_categorical() ? 1 : split.sign;
      pack.limit[lane] = split.is_categorical() ? 1 : split.limit;
      pack.feature_bit[lane] = notes_[node].feature_bit;
      pack.kept[lane] = notes_[node].kept;
      for (const int32_t side : {0, 1}) {
        pack.shares.sides[side][lane] = notes_[split.child + side].share;
        notes_[split.child + side].credit = next_credit_ + side * pack_lanes + lane;
      }
    }
    next_credit_ += 2 * pack_lanes;
  }

  PackChildren queue_children(std::vector<Waiting>& queue, int32_t first) const {
    PackChildren children{};
    for (const int32_t side : {0, 1}) {
      children.first_place[side] = static_cast<int32_t>(queue.size());
      for (int32_t lane = 0; lane < pack_lanes && queue[first + lane].tree != nullptr; ++lane) {
        const int32_t child = forest_.nodes()[queue[first + lane].node].child + side;
        if (forest_.nodes()[child].is_leaf()) continue;
        children.lanes[side] |= 1 << lane;
        queue.push_back({child, queue[first + lane].tree});
      }
    }
    return children;
  }

  PackEdges leaf_values_of(const Waiting* splits, int32_t output) const {
    PackEdges values{};
    for (int32_t lane = 0; lane < pack_lanes && splits[lane].tree != nullptr; ++lane) {
      for (const int32_t side : {0, 1}) {
        const int32_t child = forest_.nodes()[splits[lane].node].child + side;
        if (!forest_.nodes()[child].is_leaf()) continue;
        values.sides[side][lane] = forest_.view().leaf_values(*splits[lane].tree, child)[output];
      }
    }
    return values;
  }

  using SlotCredits = std::pair<int32_t, std::vector<uint32_t>>;

  // A walk leaves an edge when it comes to one that is no deeper.
  std::vector<SlotCredits> list_credits(Span<const int64_t> trees) const {
    std::map<int32_t, std::vector<uint32_t>> by_slot;
    std::vector<ShapEdge> path;
    const auto leave_down_to = [&](int32_t level) {
      for (; size_of(path) >= level; path.pop_back()) {
        by_slot[forest_.nodes()[path.back().split].slot].push_back(
            notes_[path.back().child].credit);
      }
    };
    for (const int64_t tree : trees) {
      for (const ShapEdge& edge : edges_of(tree)) {
        leave_down_to(edge.level);
        path.push_back(edge);
      }
    }
    leave_down_to(1);
    return {by_slot.begin(), by_slot.end()};
  }

  // Sums of like length go together.
  void add_sums(Span<const int64_t> trees, ShapChunk& chunk) const {
    std::vector<SlotCredits> lists = list_credits(trees);
    std::sort(lists.begin(), lists.end(), [](const SlotCredits& one, const SlotCredits& other) {
      return one.second.size() > other.second.size();
    });
    while (lists.size() % ShapChunk::ways != 0) lists.push_back({forest_.slots().size(), {}});
    for (int64_t first = 0; first < size_of(lists); first += ShapChunk::ways) {
      ShapChunk::Sums sums{{}, static_cast<int32_t>(lists[first].second.size())};
      const int64_t first_step = size_of(chunk.steps);
      chunk.steps.resize(first_step + sums.step_count);
      for (int32_t way = 0; way < ShapChunk::ways; ++way) {
        const auto& [slot, credits] = lists[first + way];
        sums.slots[way] = slot;
        for (int64_t step = 0; step < size_of(credits); ++step) {
          chunk.steps[first_step + step][way] = credits[step];
        }
      }
      chunk.sums.push_back(sums);
    }
  }

  const Forest& forest_;
  ShapView shap_;
  std::vector<Note> notes_;  // by node
  uint32_t next_credit_ = 0;
};

bool has_one_leaf_size(const std::vector<ForestTree>& trees) {
  return std::all_of(trees.begin(), trees.end(),
                     [&](const ForestTree& tree) { return tree.leaf_size == trees[0].leaf_size; });
}

}  // namespace

ShapPacks::ShapPacks(const Forest& forest, const ShapForest& shap)
    : fits(shap.point_count() <= max_points && has_one_leaf_size(forest.trees())) {
  if (!fits) return;
  std::vector<std::vector<int64_t>> by_output(forest.output_count());
  for (int64_t tree = 0; tree < size_of(forest.trees()); ++tree) {
    if (forest.trees()[tree].depth == 0 || !shap.explains(tree)) continue;
    by_output[forest.trees()[tree].output].push_back(tree);
  }
  ChunkCompiler compiler(forest, shap);
  for (const std::vector<int64_t>& trees : by_output) {
    std::vector<ShapChunk>& own = chunks.emplace_back();
    for (const Span<const int64_t> run : cut_runs(forest, trees, chunk_splits)) {
      own.push_back(compiler.run(run));
      int64_t packs = 0;
      for (const ShapBundle& bundle : own.back().bundles) {
        packs += size_of(bundle.packs);
        most_bundle_packs = std::max(most_bundle_packs, size_of(bundle.packs));
      }
      int64_t sets = 0;
      for (const ShapChunk::Sets& of_slot : own.back().sets) sets += size_of(of_slot.distinct);
      most_chunk_sets = std::max(most_chunk_sets, sets);
      most_chunk_packs = std::max(most_chunk_packs, packs);
    }
  }
}

}  // namespace kindling
