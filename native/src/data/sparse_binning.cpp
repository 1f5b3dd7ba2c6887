#include <numeric>

#include "common/read_ahead.h"
#include "data/batch_blocks.h"
#include "data/binned_rows.h"

namespace kindling {
namespace {

using Entries = Span<const BatchBlocks::Entry>;

// Takes up to three passes: for the bundles, for their codes, and for the other features' entries.
class SparseBinning {
 public:
  SparseBinning(const Source& source, const Cuts& cuts, Span<const int32_t> first_slots,
                Executor& executor)
      : source_(source),
        cuts_(cuts),
        first_slots_(first_slots),
        threads_(executor.thread_count()),
        blocks_(executor),
        places_(cuts.feature_count()) {}

  BinnedRows run(bool compact) {
    BinnedRows binned;
    binned.bytes = {bundle_exclusive_runs(cuts_, find_conflicts()), source_.rows(), compact,
                    /*in_strips=*/false};
    Buffer<int64_t> offsets(source_.rows() + 1);
    fill_bundles(binned.bytes, offsets.data());
    for (int32_t feature = 0; feature < cuts_.feature_count(); ++feature) {
      if (!is_left_over(feature)) continue;
      binned.sparse = gather_the_rest(std::move(offsets));
      break;
    }
    return binned;
  }

 private:
  struct Place {
    int32_t column = -1;  // of the panel, if the feature is in a bundle
    int32_t first_code = 0;
  };

  template <typename Visit>
  void for_each_row(const Visit& visit) {
    source_.read([&](const Batch& batch) {
      blocks_.for_each_row(batch, [&](int64_t row, Entries entries, int32_t thread) {
        visit(batch.first_row() + row, entries, thread);
      });
    });
  }

  // A feature that only rows of weight zero have has no bin.
  bool has_bins(int32_t feature) const { return first_slots_[feature + 1] > first_slots_[feature]; }

  bool is_left_over(int32_t feature) const {
    return has_bins(feature) && places_[feature].column < 0;
  }

  // Most sparse values are flags, or counts of one. They are in the first bin, with no search.
  int32_t code_of(BatchBlocks::Entry entry) const {
    const bool is_flag = first_slots_[entry.column + 1] - first_slots_[entry.column] == 1;
    if (is_flag || entry.value < cuts_.values(entry.column)[0]) return 0;
    return static_cast<int32_t>(cuts_.code(entry.column, entry.value));
  }

  // That of the entry's own bin.
  Place place_of(BatchBlocks::Entry entry) const {
    const Place place = places_[entry.column];
    return {place.column, place.column < 0 ? 0 : place.first_code + code_of(entry)};
  }

  std::vector<int32_t> find_conflicts() {
    std::vector<std::vector<int32_t>> found(threads_, std::vector(cuts_.feature_count(), -1));
    for_each_row([&](int64_t, Entries entries, int32_t thread) {
      for (int64_t index = 1; index < entries.size(); ++index) {
        int32_t& conflict = found[thread][entries[index].column];
        if (conflict < entries[index - 1].column) conflict = entries[index - 1].column;
      }
    });
    for (const std::vector<int32_t>& conflicts : found) {
      std::transform(conflicts.begin(), conflicts.end(), found[0].begin(), found[0].begin(),
                     [](int32_t first, int32_t second) { return std::max(first, second); });
    }
    return std::move(found[0]);
  }

  // Also gives the offsets of the entries that are left.
  void fill_bundles(Panel<uint8_t>& panel, int64_t* offsets) {
    std::vector<uint8_t> empty_row;
    for (const Bundle& bundle : panel.bundles) {
      for (const int32_t feature : bundle.features) {
        places_[feature] = {static_cast<int32_t>(empty_row.size()),
                            first_slots_[feature] - first_slots_[bundle.features[0]]};
      }
      empty_row.push_back(static_cast<uint8_t>(bundle.code_count - 1));
    }

    const int64_t rows = source_.rows();
    const int64_t copied_columns = panel.is_compact() ? 0 : panel.width();
    for_each_row([&](int64_t row, Entries entries, int32_t) {
      uint8_t* codes = panel.by_row.data() + row * panel.last_stride;
      std::copy(empty_row.begin(), empty_row.end(), codes);
      int64_t left = 0;
      read_ahead<4>(
          entries.size(), [&](int64_t index) { return place_of(entries[index]); },
          [&](int64_t index, Place place) {
            if (place.column >= 0) {
              codes[place.column] = static_cast<uint8_t>(place.first_code);
            } else {
              left += has_bins(entries[index].column);
            }
          });
      offsets[row + 1] = left;
      uint8_t* by_column = panel.by_column.data();
      for (int64_t column = 0; column < copied_columns; ++column) {
        by_column[column * rows + row] = codes[column];
      }
    });
    offsets[0] = 0;
    std::partial_sum(offsets, offsets + rows + 1, offsets);
  }

  SparseRows gather_the_rest(Buffer<int64_t> offsets) {
    Buffer<int32_t> slots(offsets[source_.rows()]);
    for_each_row([&](int64_t row, Entries entries, int32_t) {
      int64_t next = offsets[row];
      for (const auto [feature, value] : entries) {
        if (!is_left_over(feature)) continue;
        if (next == offsets[row + 1]) Source::refuse_change();
        slots[next++] = first_slots_[feature] + code_of({feature, value});
      }
      if (next != offsets[row + 1]) Source::refuse_change();
    });
    return {std::move(offsets), std::move(slots)};
  }

  const Source& source_;
  const Cuts& cuts_;
  Span<const int32_t> first_slots_;
  int32_t threads_;
  BatchBlocks blocks_;
  std::vector<Place> places_;  // by feature
};

}  // namespace

BinnedRows bin_sparse(const Source& source, const Cuts& cuts, Span<const int32_t> first_slots,
                      bool compact, Executor& executor) {
  return SparseBinning(source, cuts, first_slots, executor).run(compact);
}

}  // namespace kindling
