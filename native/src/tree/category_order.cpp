#include "tree/category_order.h"

#include <algorithm>
#include <array>

#include "common/bitmap.h"

namespace kindling {
namespace {

// Up to here, comparing all pairs in vectors costs less than a sort's mispredicted branches.
constexpr int32_t most_counted_keys = 512;
constexpr int32_t block_keys = 32;

template <typename T>
void make_room(std::vector<T>& values, int64_t count) {
  if (size_of(values) < count) values.resize(count);
}

// Integers that order as the floats do, with zero for both zeros.
int32_t key_of(float weight) {
  const auto bits = bit_cast<int32_t>(weight);
  return bits < 0 ? -(bits & INT32_MAX) : bits;
}

// How many keys come before each of a block: the smaller, and the earlier of its equals. The block
// meets every key in turn, so it stays in registers. It may run past the span's end.
std::array<int32_t, block_keys> rank_block(Span<const int32_t> keys, int32_t first) {
  const int32_t* own = keys.data() + first;
  const auto size = static_cast<int32_t>(keys.size());
  std::array<int32_t, block_keys> ranks{};
  const auto count = [&](int32_t from, int32_t to, const auto& is_before) {
    for (int32_t other = from; other < std::min(to, size); ++other) {
      for (int32_t lane = 0; lane < block_keys; ++lane) ranks[lane] += is_before(other, lane);
    }
  };
  count(0, first, [&](int32_t other, int32_t lane) { return keys[other] <= own[lane]; });
  count(first, first + block_keys, [&](int32_t other, int32_t lane) {
    return keys[other] - (other - first < lane ? 1 : 0) < own[lane];
  });
  count(first + block_keys, size,
        [&](int32_t other, int32_t lane) { return keys[other] < own[lane]; });
  return ranks;
}

// Deals the keys into groups, and keeps each group's lowest and its highest negated. A bound that
// enough of those meet is met by as many keys.
void fold_keys(Span<const int32_t> keys, int64_t groups, int32_t* __restrict lowest,
               int32_t* __restrict negated_highest) {
  std::fill_n(lowest, groups, INT32_MAX);
  std::fill_n(negated_highest, groups, INT32_MAX);
  for (int64_t first = 0; first < keys.size(); first += groups) {
    for (int64_t group = 0; group < std::min(groups, keys.size() - first); ++group) {
      lowest[group] = std::min(lowest[group], keys[first + group]);
      negated_highest[group] = std::min(negated_highest[group], -keys[first + group]);
    }
  }
}

// A key that at least `wanted` of the keys do not exceed, and as a rule few more.
int32_t bound_lowest(Span<const int32_t> keys, int32_t wanted) {
  int32_t low = INT32_MAX;
  int32_t high = INT32_MIN;
  for (const int32_t key : keys) {
    low = std::min(low, key);
    high = std::max(high, key);
  }
  for (auto within = static_cast<int32_t>(keys.size());
       low < high && within > wanted + wanted / 4;) {
    const auto middle = static_cast<int32_t>((int64_t{low} + high) >> 1);
    int32_t found = 0;
    for (const int32_t key : keys) found += key <= middle ? 1 : 0;
    if (found < wanted) {
      low = middle + 1;
    } else {
      high = middle;
      within = found;
    }
  }
  return high;
}

}  // namespace

bool CategoryOrder::sort(Span<const FeatureSums> outputs, int32_t absent, const SplitRules& rules) {
  count_ = static_cast<int32_t>(outputs[0].bins.size());
  const int32_t steps = category_steps(count_ + absent, rules);
  ends_ = {};
  if (steps == 0) return true;
  Counts counts{};
  run_vectorised(set_, [&] { counts = weigh(outputs, rules.gain); });

  // Empty categories lie between the two signs, and change no sum. If they are too many for either
  // end to pass, the ends may as well stop before them.
  const bool stops_at_zero =
      counts.weighty == counts.nonempty && count_ + absent - counts.weighty >= steps;
  if (!stops_at_zero && absent > 0) return false;

  if (counts.weighty > 3 * int64_t{steps}) {
    const Span<const uint32_t> outliers = find_outliers(steps);
    part_by_sign(outliers.size(), [=](int64_t at) { return static_cast<int32_t>(outliers[at]); });
  } else {
    part_by_sign(count_, [](int64_t at) { return static_cast<int32_t>(at); });
  }

  make_room(order_, count_ + 1);
  ordered_ = 0;
  append_sorted(negative_, steps);
  const bool reaches_zero = std::min(negative_.count, positive_.count) < steps;
  if (reaches_zero && !stops_at_zero && counts.weighty < count_) append_weightless();
  append_sorted(positive_, steps);

  const int32_t lowest = stops_at_zero ? std::min(steps, negative_.count) : steps;
  const int32_t highest = stops_at_zero ? std::min(steps, positive_.count) : steps;
  ends_ = {{order_.data(), lowest}, {order_.data() + ordered_ - highest, highest}};
  return true;
}

CategoryOrder::Counts CategoryOrder::weigh(Span<const FeatureSums> outputs,
                                           const GainRules& rules) {
  const auto weight_of = [rules](const GradientSum& sum) {
    return rules.category_weight({sum.gradient, sum.hessian});
  };
  make_room(keys_, count_);
  int32_t* keys = keys_.data();
  const int32_t count = count_;
  if (outputs.size() == 1) {
    const GradientSum* bins = outputs[0].bins.data();
    Counts counts{};
    for (int32_t bin = 0; bin < count; ++bin) {
      keys[bin] = key_of(weight_of(bins[bin]));
      counts.weighty += keys[bin] != 0 ? 1 : 0;
      counts.nonempty += bins[bin].is_zero() ? 0 : 1;
    }
    return counts;
  }

  weights_.assign(count, 0);
  flags_.assign(count, 0);
  for (const FeatureSums sums : outputs) {
    const float axis = weight_of(sums.total);
    double* weights = weights_.data();
    for (int32_t bin = 0; bin < count; ++bin) weights[bin] += axis * weight_of(sums.bins[bin]);
    for (int32_t bin = 0; bin < count; ++bin) flags_[bin] |= sums.bins[bin].is_zero() ? 0 : 1;
  }
  Counts counts{};
  for (int32_t bin = 0; bin < count; ++bin) {
    keys[bin] = key_of(static_cast<float>(weights_[bin]));
    counts.weighty += keys[bin] != 0 ? 1 : 0;
    counts.nonempty += flags_[bin];
  }
  return counts;
}

// The categories that have a weight and may be within `steps` of an end.
Span<const uint32_t> CategoryOrder::find_outliers(int32_t steps) {
  const int64_t groups = std::min<int64_t>(count_, words_for(4 * int64_t{steps}) * word_bits);
  make_room(extremes_, 2 * groups);
  make_room(flags_, count_ + word_bits);
  make_room(bitmap_, words_for(count_));
  make_room(outliers_, count_ + list_overshoot);
  run_vectorised(set_, [steps, groups, count = count_, keys = keys_.data(),
                        extremes = extremes_.data(), flags = flags_.data()] {
    fold_keys({keys, count}, groups, extremes, extremes + groups);
    const int32_t low = bound_lowest({extremes, groups}, steps);
    const int32_t high = -bound_lowest({extremes + groups, groups}, steps);
    for (int32_t bin = 0; bin < count; ++bin) {
      flags[bin] = ((keys[bin] <= low) | (keys[bin] >= high)) & (keys[bin] != 0);
    }
  });
  pack_flags({flags_.data(), count_}, bitmap_.data());
  return {outliers_.data(),
          list_set_bits({bitmap_.data(), words_for(count_)}, 0, set_, outliers_.data())};
}

// Each is written to both sides and counted in one at most, with no branch.
template <typename IndexOf>
void CategoryOrder::part_by_sign(int64_t count, const IndexOf& index_of) {
  for (Side* side : {&negative_, &positive_}) {
    make_room(side->keys, count + block_keys);
    make_room(side->indices, count + 1);
  }
  int32_t negatives = 0;
  int32_t positives = 0;
  const auto read = [&](int64_t at) { return std::pair(index_of(at), keys_[index_of(at)]); };
  read_ahead<4>(count, read, [&](int64_t, std::pair<int32_t, int32_t> category) {
    const auto [index, key] = category;
    negative_.keys[negatives] = positive_.keys[positives] = key;
    negative_.indices[negatives] = positive_.indices[positives] = index;
    negatives += key < 0 ? 1 : 0;
    positives += key > 0 ? 1 : 0;
  });
  negative_.count = negatives;
  positive_.count = positives;
}

// Of a long side, only `steps` at each end are in order.
void CategoryOrder::append_sorted(Side& side, int32_t steps) {
  int32_t* sorted = order_.data() + ordered_;
  const int32_t count = side.count;
  ordered_ += count;
  if (count <= most_counted_keys) {
    return run_vectorised(set_, [=, keys = side.keys.data(), indices = side.indices.data()] {
      for (int32_t first = 0; first < count; first += block_keys) {
        const auto ranks = rank_block({keys, count}, first);
        for (int32_t lane = 0; lane < std::min(block_keys, count - first); ++lane) {
          sorted[ranks[lane]] = indices[first + lane];
        }
      }
    });
  }
  const auto is_before = [&](int32_t first, int32_t second) {
    return std::pair(keys_[first], first) < std::pair(keys_[second], second);
  };
  int32_t* end = std::copy_n(side.indices.data(), count, sorted);
  if (count <= 2 * int64_t{steps}) return std::sort(sorted, end, is_before);
  std::nth_element(sorted, sorted + steps, end, is_before);
  std::nth_element(sorted + steps, end - steps, end, is_before);
  std::sort(sorted, sorted + steps, is_before);
  std::sort(end - steps, end, is_before);
}

void CategoryOrder::append_weightless() {
  int32_t* next = order_.data() + ordered_;
  read_ahead<4>(
      count_, [keys = keys_.data()](int64_t index) { return keys[index]; },
      [&next](int64_t index, int32_t key) {
        *next = static_cast<int32_t>(index);
        next += key == 0 ? 1 : 0;
      });
  ordered_ = static_cast<int32_t>(next - order_.data());
}

}  // namespace kindling
