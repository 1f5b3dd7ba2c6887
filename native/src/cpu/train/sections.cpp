#include "cpu/train/sections.h"

#include <algorithm>

#include "tree/histogram_buffers.h"

namespace kindling {
namespace {

// So many sums fit the second-level cache. A strip of bytes has no more.
constexpr int64_t most_section_slots = 1 << 14;

// Where the work on bins is this many times that on rows, each thread takes columns of its own.
// That spares it the merging of histograms, but it must read every row's id and gradient.
constexpr int64_t bins_outweigh_rows = 2;
constexpr int64_t fewest_own_columns = 3;

// A histogram of this many sums comes from memory rather than a cache.
constexpr int64_t fewest_uncached_sums = 1 << 17;

// A node is light with at most so many updates for each slot.
constexpr double light_load_of_uncached = 4;
constexpr double light_load_of_untiled = 0.5;

class SectionPlanner {
 public:
  SectionPlanner(const BinnedMatrix& matrix, const HistogramLayout& layout, int64_t rows,
                 const Context& context)
      : matrix_(matrix),
        bundles_(matrix.rows().bytes.bundles),
        layout_(layout),
        rows_(rows),
        context_(context) {}

  std::vector<Section> run() {
    int64_t tiled = 0;
    for (const Bundle& bundle : bundles_) tiled += size_of(bundle.features);
    if (matrix_.is_sparse() && tiled < layout_.size()) {
      // A row's entries lie together, so they cannot be divided.
      const double entries = static_cast<double>(matrix_.rows().sparse.slots.size()) /
                             static_cast<double>(std::max<int64_t>(rows_, 1));
      add(layout_.size(), width(), true, width() + entries);
    } else {
      divide_panel(matrix_.rows().bytes);
      divide_panel(matrix_.rows().shorts);
      divide_panel(matrix_.rows().words);
    }
    return std::move(sections_);
  }

 private:
  int32_t width() const { return static_cast<int32_t>(bundles_.size()); }

  // A tree's work on a column, in updates: a few for each row, and for each bin and feature a few
  // in each of some dozens of nodes.
  int64_t row_cost() const { return 3 * rows_; }
  int64_t cost_of(const Bundle& bundle) const {
    return row_cost() + 256 * (bundle.code_count + 32 * size_of(bundle.features));
  }

  // No section crosses from one strip to the next.
  template <typename Code>
  void divide_panel(const Panel<Code>& panel) {
    const int64_t threads = context_.executor.thread_count();
    const int64_t strips = (panel.width() + panel.line_columns - 1) / panel.line_columns;
    for (int64_t first = 0; first < panel.width(); first += panel.line_columns) {
      const int64_t columns = std::min(panel.line_columns, panel.width() - first);
      const int64_t own = std::min((threads + strips - 1) / strips, columns / fewest_own_columns);
      divide_columns({&panel.bundles[first], columns}, own, sizeof(Code) == 1);
    }
  }

  // Into sections of about equal work.
  void divide_columns(Span<const Bundle> columns, int64_t threads, bool are_tiled) {
    int64_t total = 0;
    int64_t codes = 0;
    for (const Bundle& column : columns) {
      total += cost_of(column);
      codes += column.code_count;
    }
    const bool is_short = total > (1 + bins_outweigh_rows) * row_cost() * columns.size();
    const int64_t count =
        std::max(is_short ? threads : 1, (codes + most_section_slots - 1) / most_section_slots);
    int64_t cost = 0;
    int32_t taken = 0;
    int32_t end_place = end_place_;
    for (int64_t index = 0, made = 0; index < columns.size(); ++index) {
      cost += cost_of(columns[index]);
      end_place += static_cast<int32_t>(columns[index].features.size());
      ++taken;
      const bool is_last = index + 1 == columns.size();
      if (!is_last && cost + cost_of(columns[index + 1]) / 2 <= total * (made + 1) / count)
        continue;
      add(end_place, end_column_ + (are_tiled ? taken : 0), !are_tiled, taken);
      taken = 0;
      ++made;
    }
  }

  void add(int32_t end_place, int32_t end_column, bool has_untiled, double updates_per_row) {
    const HistogramLayout::Range places = layout_.range(end_place_, end_place);
    const int32_t slots = layout_.slot_count(places);
    sections_.push_back({places, layout_[places.first].first_slot, slots, end_column_, end_column,
                         has_untiled, updates_per_row,
                         most_light_rows(slots / std::max(updates_per_row, 1.0), has_untiled),
                         affordable_histograms(int64_t{slots} * layout_.outputs())});
    end_place_ = end_place;
    end_column_ = end_column;
  }

  // Workers exchange whole histograms, so with others no node is light.
  int64_t most_light_rows(double slots_per_update, bool has_untiled) const {
    const bool is_uncached =
        int64_t{matrix_.slot_count()} * layout_.outputs() >= fewest_uncached_sums;
    if (context_.communicator.size() > 1 || !(is_uncached || has_untiled)) return -1;

    // Sparse rows are one section, and a light node of it gets no help from other threads.
    const bool is_undivided = has_untiled && matrix_.is_sparse();
    const double load =
        is_uncached && !is_undivided ? light_load_of_uncached : light_load_of_untiled;
    return static_cast<int64_t>(load * slots_per_update);
  }

  const BinnedMatrix& matrix_;
  const std::vector<Bundle>& bundles_;
  const HistogramLayout& layout_;
  int64_t rows_;
  const Context& context_;
  std::vector<Section> sections_;
  int32_t end_place_ = 0;
  int32_t end_column_ = 0;
};

}  // namespace

std::vector<Section> divide_into_sections(const BinnedMatrix& matrix, const HistogramLayout& layout,
                                          int64_t rows, const Context& context) {
  return SectionPlanner(matrix, layout, rows, context).run();
}

}  // namespace kindling
