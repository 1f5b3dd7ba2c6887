#include "metric/curve_sweep.h"

#include <algorithm>
#include <array>
#include <utility>

#include "math/bits.h"
#include "math/exact_sum.h"
#include "objective/sorted_runs.h"

namespace kindling {
namespace {

// A band's rows all have the same sign, so a plain row's class can take the place of that bit.
struct PlainRow {
  uint32_t key;  // ascends as the score descends

  static PlainRow of(const CurveRows& rows, int64_t row, uint32_t score_key) {
    return {score_key << 1 | (rows.positive_shares[row] != 0 ? 1 : 0)};
  }
  uint32_t score_key() const { return key >> 1; }
  uint32_t positives() const { return key & 1; }
  CurveCounts counts(CurveScale) const { return {1, positives(), 1 - positives()}; }
  static CurveScale scale_of(const CurveRows&) { return {1, 1}; }
};

struct WeightedRow {
  uint32_t key;
  float positive_share;
  float weight;

  static WeightedRow of(const CurveRows& rows, int64_t row, uint32_t score_key) {
    return {score_key, rows.positive_shares[row], rows.weights != nullptr ? rows.weights[row] : 1};
  }
  uint32_t score_key() const { return key; }
  CurveCounts counts(CurveScale scale) const { return scale.count(positive_share, weight); }
  static CurveScale scale_of(const CurveRows& rows) { return rows.scale; }
};

template <typename Row>
Row* room_for(int64_t rows, Buffer<std::byte>& buffer) {
  buffer.ensure(rows * int64_t{sizeof(Row)});
  return reinterpret_cast<Row*>(buffer.data());
}

void add_to(CurveCounts& sum, CurveCounts more) {
  sum = {sum.rows + more.rows, sum.positives + more.positives, sum.negatives + more.negatives};
}

struct CurveTotal {
  ExactSum sum;
  double greatest = 0;
};

template <typename Row>
bool ends_tie(Span<const Row> sorted, int64_t row) {
  return row + 1 == sorted.size() || sorted[row + 1].score_key() != sorted[row].score_key();
}

// Lists the counts at the end of each tie, a batch at a time, so that the terms can be vectorised.
template <typename Term, typename Row>
CurveTotal sweep_sorted(Term term, Span<const Row> sorted, CurveCounts counts, CurveScale scale,
                        InstructionSet set) {
  constexpr int64_t batch = 512;
  std::array<CurveCounts, batch + 1> ends{counts};  // the first is where the last batch ended
  std::array<double, batch> terms;
  CurveTotal total;
  for (int64_t first = 0; first < sorted.size(); first += batch) {
    int64_t ties = 0;
    for (int64_t row = first; row < std::min(first + batch, sorted.size()); ++row) {
      add_to(counts, sorted[row].counts(scale));
      ends[ties + 1] = counts;
      ties += ends_tie(sorted, row) ? 1 : 0;
    }
    run_vectorised(set, [&] {
      for (int64_t tie = 0; tie < ties; ++tie) {
        terms[tie] = term(scale.point(ends[tie]), scale.point(ends[tie + 1]));
      }
    });
    ends[0] = ends[ties];
    if constexpr (Term::takes_greatest) {
      for (int64_t tie = 0; tie < ties; ++tie)
        total.greatest = std::max(total.greatest, terms[tie]);
    } else {
      total.sum.add_batch({terms.data(), ties}, set);
    }
  }
  return total;
}

// Up to here, no term of a plain RocArea is rounded, and nor is their sum.
constexpr int64_t most_plain_rows = int64_t{1} << 26;

// So the area can be counted in integers: for each negative, the positives above it and half of
// those that tie with it. The sort has put the negatives of a tie first.
CurveTotal sweep_sorted(RocArea, Span<const PlainRow> sorted, CurveCounts above, CurveScale,
                        InstructionSet) {
  uint64_t positives = above.positives;
  uint64_t ordered_pairs = 0;
  uint64_t tied_pairs = 0;
  uint64_t tied_negatives = 0;
  uint32_t last_score_key = 0;
  for (const PlainRow row : sorted) {
    const uint64_t negative = 1 - row.positives();
    const bool is_tied = std::exchange(last_score_key, row.score_key()) == row.score_key();
    tied_negatives = value_or_zero(is_tied, tied_negatives) + negative;
    tied_pairs += tied_negatives * row.positives();
    ordered_pairs += positives * negative;
    positives += row.positives();
  }
  CurveTotal total;
  total.sum.add(static_cast<double>(2 * ordered_pairs + tied_pairs) / 2);
  return total;
}

// Ranges of keys that hold about equally many rows. Any ranges would give the same result.
class Bands {
 public:
  static constexpr int32_t most = 256;

  explicit Bands(const CurveRows& rows) : of_cell_(cells) {
    // Such a band is sorted within a core's first cache.
    constexpr int64_t rows_per_band = 4096;
    constexpr int64_t samples_per_band = 8;
    const int64_t wanted = std::min<int64_t>(rows.count / rows_per_band, most - 1);
    std::vector<uint32_t> sample(wanted * samples_per_band);
    for (int64_t index = 0; index < size_of(sample); ++index) {
      sample[index] =
          cell_of(math::to_descending_key(rows.scores[index * rows.count / size_of(sample)]));
    }
    std::sort(sample.begin(), sample.end());

    std::vector<uint32_t> ends{cells / 2, cells};  // no band has scores of both signs
    for (int64_t band = 1; band < wanted; ++band) ends.push_back(sample[band * samples_per_band]);
    std::sort(ends.begin(), ends.end());
    uint32_t begin = 0;
    for (const uint32_t end : ends) {
      std::fill_n(of_cell_.data() + begin, end - begin, static_cast<uint8_t>(count_++));
      begin = end;
    }
  }

  // It depends only on the number of rows. Some bands may be empty.
  int32_t count() const { return count_; }

  uint8_t of(uint32_t key) const { return of_cell_[cell_of(key)]; }

 private:
  // Bands are made of whole cells, so that a lookup finds a row's.
  static constexpr uint32_t cells = 1 << 16;
  static uint32_t cell_of(uint32_t key) { return key >> 16; }

  Buffer<uint8_t> of_cell_;
  int32_t count_ = 0;
};

// One curve, on its way through the two parallel steps.
template <typename Row>
class BandedCurve {
 public:
  BandedCurve(const CurveRows& rows, Row* grouped, InstructionSet set)
      : rows_(rows),
        set_(set),
        bands_(rows),
        grouped_(grouped),
        pieces_(block_count() * band_count()) {}

  int64_t block_count() const { return (rows_.count + rows_per_block - 1) / rows_per_block; }
  int32_t band_count() const { return bands_.count(); }

  void group_block(int64_t block) {
    run_vectorised(set_, [&, rows = rows_] {
      const int64_t first = block * rows_per_block;
      const int64_t count = std::min(rows_per_block, rows.count - first);
      std::array<uint32_t, rows_per_block> keys;
      std::array<uint8_t, rows_per_block> bands;
      std::array<int32_t, Bands::most> places{};
      for (int64_t row = 0; row < count; ++row)
        keys[row] = math::to_descending_key(rows.scores[first + row]);
      for (int64_t row = 0; row < count; ++row) ++places[bands[row] = bands_.of(keys[row])];

      Row* grouped = grouped_ + first;
      const Span<Piece> pieces(&pieces_[block * band_count()], band_count());
      for (int32_t band = 0, place = 0; band < band_count(); ++band) {
        pieces[band].rows = {grouped + place, places[band]};
        place += std::exchange(places[band], place);
      }
      for (int64_t row = 0; row < count; ++row) {
        grouped[places[bands[row]]++] = Row::of(rows, first + row, keys[row]);
      }

      CurveCounts counts{};
      for (Piece& piece : pieces) {
        piece.above = counts;
        for (const Row& row : piece.rows) add_to(counts, row.counts(Row::scale_of(rows)));
      }
    });
  }

  template <typename Term>
  CurveTotal sweep_band(Term term, int32_t band, Buffer<std::byte>& scratch) const {
    int64_t size = 0;
    CurveCounts above{};
    for (int64_t block = 0; block < block_count(); ++block) {
      size += piece(block, band).rows.size();
      add_to(above, piece(block, band).above);
    }
    const Span<Row> gathered(room_for<Row>(2 * size, scratch), size);
    Row* end = gathered.data();
    for (int64_t block = 0; block < block_count(); ++block) {
      end = std::copy(piece(block, band).rows.begin(), piece(block, band).rows.end(), end);
    }
    Span<const Row> sorted;
    run_vectorised(set_, [&] { sorted = sort_by_key(gathered, end); });
    return sweep_sorted(term, sorted, above, Row::scale_of(rows_), set_);
  }

 private:
  static constexpr int64_t rows_per_block = 8192;

  // A block's rows of one band.
  struct Piece {
    Span<const Row> rows;
    CurveCounts above;  // of the block's rows in earlier bands
  };

  const Piece& piece(int64_t block, int32_t band) const {
    return pieces_[block * band_count() + band];
  }

  CurveRows rows_;
  InstructionSet set_;
  Bands bands_;
  Row* grouped_;
  std::vector<Piece> pieces_;
};

}  // namespace

template <typename Row>
std::vector<double> CurveSweep::run_as(const CurveTerm& term, Span<const CurveRows> curves) {
  Row* grouped = room_for<Row>(curves[0].count * curves.size(), grouped_);
  std::vector<BandedCurve<Row>> banded;
  banded.reserve(curves.size());
  for (const CurveRows& curve : curves) {
    banded.emplace_back(curve, grouped + curve.count * size_of(banded), context_.instruction_set);
  }

  const int64_t blocks = banded[0].block_count();
  context_.executor.run(curves.size() * blocks, [&](int64_t task, int32_t) {
    banded[task / blocks].group_block(task % blocks);
  });

  const int32_t bands = banded[0].band_count();
  std::vector<CurveTotal> totals(curves.size() * bands);
  scratch_.resize(context_.executor.thread_count());
  context_.executor.run(size_of(totals), [&](int64_t task, int32_t thread) {
    const auto sweep_with = [&](auto kind) {
      return banded[task / bands].sweep_band(kind, task % bands, scratch_[thread]);
    };
    totals[task] = std::visit(sweep_with, term);
  });

  const bool takes_greatest = std::visit([](auto kind) { return kind.takes_greatest; }, term);
  std::vector<double> results;
  for (int64_t curve = 0; curve < curves.size(); ++curve) {
    CurveTotal whole;
    for (const CurveTotal& band : Span<const CurveTotal>(totals).subspan(curve * bands, bands)) {
      whole.sum.merge(band.sum);
      whole.greatest = std::max(whole.greatest, band.greatest);
    }
    results.push_back(takes_greatest ? whole.greatest : whole.sum.value());
  }
  return results;
}

std::vector<double> CurveSweep::run(const CurveTerm& term, Span<const CurveRows> curves,
                                    bool are_plain) {
  return are_plain && curves[0].count <= most_plain_rows ? run_as<PlainRow>(term, curves)
                                                         : run_as<WeightedRow>(term, curves);
}

}  // namespace kindling
