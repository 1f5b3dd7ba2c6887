#include <map>

#include "cpu/score/coded_rows.h"
#include "data/batch_blocks.h"
#include "objective/sorted_runs.h"

namespace kindling {
namespace {

// Each page lists its present values by feature. A split then costs the entries of its own feature,
// however many the rows have of others, and however wide the table is. A feature that many rows
// have is kept as a whole column, so that no split has to expand it.
class SparseCodes final : public CodedRows {
 public:
  SparseCodes(const Source& source, const Cuts& cuts, Executor& executor)
      : cuts_(cuts), pages_((source.rows() + most_page_rows - 1) / most_page_rows) {
    source.read([&](const Batch& batch) {
      const int64_t batch_end = batch.first_row() + batch.rows();
      const int64_t first_page = batch.first_row() / most_page_rows;
      executor.run((batch_end - 1) / most_page_rows - first_page + 1, [&](int64_t index, int32_t) {
        Page& page = pages_[first_page + index];
        const int64_t page_begin = (first_page + index) * most_page_rows;
        const int64_t page_end = std::min(page_begin + most_page_rows, source.rows());
        collect(batch, std::max(page_begin, batch.first_row()), std::min(page_end, batch_end),
                page);
        if (page_end <= batch_end) page.seal(cuts_);
      });
    });
  }

  // Many rows share the search for a feature, which misses the cache.
  int32_t page_rows() const override { return most_page_rows; }

  Column column(int32_t feature, int64_t page, Scratch& scratch) const override {
    const auto whole = pages_[page].columns.find(feature);
    if (whole != pages_[page].columns.end()) {
      return std::visit([](const auto& codes) { return Column(codes->data()); }, whole->second);
    }
    const Codebook book(cuts_, feature);
    const Span<const Entry> entries = pages_[page].entries_of(feature);
    if (book.unknown_code() > UINT8_MAX) return expand(entries, book, scratch.shorts);
    return expand(entries, book, scratch.bytes);
  }

 private:
  struct Entry {
    uint16_t row;  // of the page
    uint16_t code;
  };

  template <typename Code>
  using Codes = std::array<Code, most_page_rows>;
  using WholeColumn =
      std::variant<std::unique_ptr<Codes<uint8_t>>, std::unique_ptr<Codes<uint16_t>>>;

  struct Page {
    struct Collected {
      uint32_t key;  // the feature
      Entry entry;
    };

    void seal(const Cuts& cuts) {
      sort_by_key(collected);
      entries.reserve(collected.size());
      const std::vector<Collected> sorted = std::exchange(collected, {});
      for (auto next = sorted.begin(); next != sorted.end();) {
        const uint32_t key = next->key;
        const auto feature = static_cast<int32_t>(key);
        const int64_t start = size_of(entries);
        for (; next != sorted.end() && next->key == key; ++next) entries.push_back(next->entry);
        const Codebook book(cuts, feature);
        if (book.unknown_code() > UINT8_MAX ? move_to_column<uint16_t>(feature, book, start)
                                            : move_to_column<uint8_t>(feature, book, start)) {
          continue;
        }
        features.push_back(key);
        starts.push_back(start);
      }
      starts.push_back(size_of(entries));
      features.shrink_to_fit();
      starts.shrink_to_fit();
      entries.shrink_to_fit();
    }

    // Replaces the entries from `start` on, if their column is smaller than they are.
    template <typename Code>
    bool move_to_column(int32_t feature, const Codebook& book, int64_t start) {
      const int64_t count = size_of(entries) - start;
      if (count * sizeof(Entry) <= sizeof(Codes<Code>)) return false;
      auto codes = std::make_unique<Codes<Code>>();
      expand({&entries[start], count}, book, *codes);
      columns.emplace(feature, std::move(codes));
      entries.resize(start);
      return true;
    }

    Span<const Entry> entries_of(uint32_t feature) const {
      const int32_t index = count_below<uint32_t>(features, feature);
      if (index == size_of(features) || features[index] != feature) return {};
      return {&entries[starts[index]], starts[index + 1] - starts[index]};
    }

    std::vector<Collected> collected;  // until its last row has come, maybe in a later batch
    std::vector<uint32_t> features;    // ascending
    std::vector<int64_t> starts;       // of each one's entries, and then their end
    std::vector<Entry> entries;
    std::map<int32_t, WholeColumn> columns;  // of the features that are not listed
  };

  // The rows are numbered in the table.
  void collect(const Batch& batch, int64_t begin, int64_t end, Page& page) {
    const auto add = [&](int64_t row, int32_t feature, float value) {
      const Codebook book(cuts_, feature);
      if (!book.is_coded()) return;
      if (!book.is_categorical() && value >= book.last_cut()) reaches_last_cut_ = true;
      const Entry entry{static_cast<uint16_t>(row % most_page_rows),
                        static_cast<uint16_t>(book.code_of(value))};
      page.collected.push_back({static_cast<uint32_t>(feature), entry});
    };
    if (batch.is_sparse()) {
      for (int64_t row = begin; row < end; ++row) {
        batch.for_each_entry(row - batch.first_row(),
                             [&](int32_t feature, float value) { add(row, feature, value); });
      }
      return;
    }
    const int64_t step = std::min(BatchBlocks::rows_in_block(batch.columns()), end - begin);
    Buffer<float> scratch(step * batch.columns());
    for (int64_t first = begin; first < end; first += step) {
      const int64_t last = std::min(first + step, end);
      const float* values =
          batch.read_rows(first - batch.first_row(), last - batch.first_row(), scratch.data());
      for (int64_t row = first; row < last; ++row, values += batch.columns()) {
        for (int32_t feature = 0; feature < batch.columns(); ++feature) {
          if (!std::isnan(values[feature])) add(row, feature, values[feature]);
        }
      }
    }
  }

  template <typename Code>
  static const Code* expand(Span<const Entry> entries, const Codebook& book, Codes<Code>& codes) {
    codes.fill(static_cast<Code>(book.missing_code()));
    for (const Entry entry : entries) codes[entry.row] = static_cast<Code>(entry.code);
    return codes.data();
  }

  const Cuts& cuts_;
  std::vector<Page> pages_;
};

}  // namespace

std::unique_ptr<const CodedRows> code_sparsely(const Source& source, const Cuts& cuts,
                                               const Context& context) {
  return std::make_unique<SparseCodes>(source, cuts, context.executor);
}

}  // namespace kindling
