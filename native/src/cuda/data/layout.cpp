#include "cuda/data/layout.h"

#include <numeric>

#include "data/bundles.h"

namespace kindling::cuda {
namespace {

int32_t bytes_of_code(const FeatureBins& feature) {
  return feature.code_count <= codes_in_byte ? 1 : feature.code_count <= 1 << 16 ? 2 : 4;
}

int32_t round_up_to_power_of_two(int32_t count) {
  int32_t power = 1;
  while (power < count) power *= 2;
  return power;
}

int32_t bytes_of_row(int32_t members, int32_t code_bytes) {
  return std::max(round_up_to_power_of_two(members) * code_bytes, FeatureGroup::word_bytes);
}

int64_t sparse_bytes(int64_t rows, int64_t entries) {
  return entries * int64_t{sizeof(int32_t)} + (rows + 1) * int64_t{sizeof(int64_t)};
}

}  // namespace

int64_t Layout::fewest_bytes(const RowFeed& feed) {
  if (feed.is_sparse()) return sparse_bytes(feed.rows(), feed.cell_count());
  const auto rest = static_cast<int32_t>(feed.columns() % FeatureGroup::most_row_bytes);
  return feed.rows() * (feed.columns() - rest + (rest > 0 ? bytes_of_row(rest, 1) : 0));
}

Layout::Layout(const Cuts& cuts, const RowFeed& feed, const Device& device)
    : rows(feed.rows()),
      slot_count(cuts.slot_count()),
      shared_cells(device.shared_bytes_per_block / cell_bytes),
      sparse(feed.is_sparse()),
      entry_count(sparse ? feed.cell_count() : 0) {
  for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
    features.push_back({cuts.first_slot(feature), cuts.bin_count(feature), cuts.code_count(feature),
                        cuts.is_categorical(feature)});
  }
  if (!sparse) group_features();
  for_routing = in_panels;
}

// A group's cells are as many as its largest feature needs, so wide features go in order of size.
void Layout::group_features() {
  members.resize(features.size());
  in_panels.resize(features.size());
  std::iota(members.begin(), members.end(), 0);
  const auto size = [&](int32_t feature) {
    return std::max(features[feature].code_count, codes_in_byte);
  };
  std::stable_sort(members.begin(), members.end(),
                   [&](int32_t first, int32_t second) { return size(first) < size(second); });

  const auto fit_together = [&](int32_t first, int32_t count) {
    const FeatureBins& last = features[members[first + count - 1]];
    return bytes_of_code(last) == bytes_of_code(features[members[first]]) &&
           count * bytes_of_code(last) <= FeatureGroup::most_row_bytes &&
           int64_t{round_up_to_power_of_two(count)} * last.code_count <= shared_cells;
  };
  for (int32_t first = 0; first < size_of(members); first += groups.back().member_count) {
    int32_t count = 1;
    while (first + count < size_of(members) && fit_together(first, count + 1)) ++count;
    add_group(first, count);
  }
}

void Layout::add_group(int32_t first_member, int32_t member_count) {
  const int32_t width = bytes_of_code(features[members[first_member]]);
  const int32_t lanes = round_up_to_power_of_two(member_count);
  const int32_t row_bytes = bytes_of_row(member_count, width);
  int32_t most_codes = 0;
  for (int32_t member = 0; member < member_count; ++member) {
    const int32_t feature = members[first_member + member];
    in_panels[feature] = {code_bytes + int64_t{member} * width, row_bytes, width};
    most_codes = std::max(most_codes, features[feature].code_count);
  }
  const int32_t cells = lanes * most_codes;
  groups.push_back({code_bytes, first_member, member_count, width, row_bytes, lanes,
                    cells <= shared_cells ? cells : 0});
  code_bytes += aligned_bytes(row_bytes);
}

void Layout::add_columns() {
  for (CodeColumn& column : for_routing) {
    column = {code_bytes, column.code_bytes, column.code_bytes};
    code_bytes += aligned_bytes(column.code_bytes);
  }
}

int64_t Layout::column_bytes() const {
  int64_t total = 0;
  for (const CodeColumn& column : in_panels) total += aligned_bytes(column.code_bytes);
  return total;
}

int64_t Layout::bytes() const { return sparse ? sparse_bytes(rows, entry_count) : code_bytes; }

int64_t Layout::aligned_bytes(int32_t row_bytes) const {
  return divide_up(rows * row_bytes, FeatureGroup::most_row_bytes) * FeatureGroup::most_row_bytes;
}

}  // namespace kindling::cuda
