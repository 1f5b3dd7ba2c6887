#include <utility>

#include "cpu/score/coded_rows.h"
#include "data/batch_blocks.h"
#include "data/binner.h"

namespace kindling {
namespace {

// Whole columns, each as wide as its own codes need.
class DenseCodes final : public CodedRows {
 public:
  DenseCodes(const Source& source, const Cuts& cuts, const Context& context)
      : cuts_(cuts), places_(cuts.feature_count()) {
    for (int32_t feature = 0; feature < cuts.feature_count(); ++feature) {
      places_[feature].needs_shorts =
          Codebook(cuts, feature).is_coded() && cuts.code_count(feature) > UINT8_MAX + 1;
    }
    // A second pass is rare: it takes a gap, say, in a feature whose 256 bins had none in training.
    for (bool fits = false; !fits;) {
      allocate(source.rows());
      fits = fill(source, context);
    }
  }

  // Few enough that a small table has pages for several threads.
  int32_t page_rows() const override { return 1024; }

  Column column(int32_t feature, int64_t page, Scratch&) const override {
    const int64_t first = places_[feature].offset + page * page_rows();
    if (places_[feature].has_shorts) return shorts_.data() + first;
    return bytes_.data() + first;
  }

 private:
  struct Place {
    int64_t offset = 0;
    bool has_shorts = false;
    std::atomic<bool> needs_shorts{false};
  };

  using BlockCodes = std::array<uint32_t, BatchBlocks::most_rows>;

  void allocate(int64_t rows) {
    const int64_t stride = (rows + padding - 1) / padding * padding;
    int64_t byte_count = 0;
    int64_t short_count = 0;
    for (int32_t feature = 0; feature < cuts_.feature_count(); ++feature) {
      if (!Codebook(cuts_, feature).is_coded()) continue;
      Place& place = places_[feature];
      place.has_shorts = place.needs_shorts;
      int64_t& count = place.has_shorts ? short_count : byte_count;
      place.offset = std::exchange(count, count + stride);
    }
    bytes_.ensure(byte_count);
    shorts_.ensure(short_count);
    for (int64_t end = stride; stride > 0 && end <= byte_count; end += stride) {
      std::fill_n(&bytes_[end - padding], padding, 0);
    }
    for (int64_t end = stride; stride > 0 && end <= short_count; end += stride) {
      std::fill_n(&shorts_[end - padding], padding, 0);
    }
  }

  // False if a column is too narrow.
  bool fill(const Source& source, const Context& context) {
    const Binner binner(cuts_, context.instruction_set);
    BatchBlocks blocks(context.executor);
    source.read([&](const Batch& batch) {
      blocks.for_each_block(batch, [&](int64_t begin, int64_t end, const float* values, int32_t) {
        BlockCodes codes;
        const Span<uint32_t> block(codes.data(), end - begin);
        for (int32_t feature = 0; feature < cuts_.feature_count(); ++feature) {
          if (!Codebook(cuts_, feature).is_coded()) continue;
          encode(binner, feature, values + feature, block);
          store(places_[feature], batch.first_row() + begin, block);
        }
      });
    });
    return std::all_of(places_.begin(), places_.end(),
                       [](const Place& place) { return place.has_shorts || !place.needs_shorts; });
  }

  // Codebook::code_of, with the Binner's quicker search for numbers.
  void encode(const Binner& binner, int32_t feature, const float* values, Span<uint32_t> codes) {
    const Codebook book(cuts_, feature);
    const int64_t stride = cuts_.feature_count();
    if (book.is_categorical()) {
      for (int64_t row = 0; row < codes.size(); ++row)
        codes[row] = book.code_of(values[row * stride]);
      return;
    }
    binner.bin(feature, values, stride, codes.size(), codes.data());
    const float last_cut = book.last_cut();
    const uint32_t missing_code = book.missing_code();
    bool is_reached = false;
    for (int64_t row = 0; row < codes.size(); ++row) {
      const float value = values[row * stride];
      codes[row] = std::max(codes[row], value_or_zero(std::isnan(value), missing_code));
      is_reached |= value >= last_cut;
    }
    if (is_reached) reaches_last_cut_ = true;
  }

  void store(Place& place, int64_t first_row, Span<const uint32_t> codes) {
    if (place.has_shorts) {
      std::copy(codes.begin(), codes.end(), &shorts_[place.offset + first_row]);
      return;
    }
    std::copy(codes.begin(), codes.end(), &bytes_[place.offset + first_row]);
    uint32_t all_bits = 0;
    for (const uint32_t code : codes) all_bits |= code;
    if (all_bits > UINT8_MAX) place.needs_shorts = true;
  }

  const Cuts& cuts_;
  std::vector<Place> places_;  // by feature
  Buffer<uint8_t> bytes_;
  Buffer<uint16_t> shorts_;
};

}  // namespace

std::unique_ptr<const CodedRows> code_densely(const Source& source, const Cuts& cuts,
                                              const Context& context) {
  return std::make_unique<DenseCodes>(source, cuts, context);
}

}  // namespace kindling
