#include "data/tally_sort.h"

#include <algorithm>
#include <vector>

#include "common/read_ahead.h"
#include "data/sorted_columns.h"

namespace kindling {
namespace {

// A hash table of counts, at most a quarter full so that nearly every key is in its first slot.
class KeyTally {
 public:
  static constexpr int32_t slot_bits = 13;
  static constexpr uint32_t slot_count = 1U << slot_bits;

  bool has_overflowed() const { return room_ < 0; }

  void add(Span<const uint32_t> keys) {
    Slot* slots = slots_.data();
    read_ahead(
        keys.size(),
        [&](int64_t index) {
          const uint32_t slot = first_slot(keys[index]);
          return slots[slot].key == keys[index] ? slot : probe(keys[index]);
        },
        [=](int64_t, uint32_t slot) { ++slots[slot].count; });
  }

  void write_in_order(uint32_t* keys) && {
    const auto is_free = [](Slot slot) { return slot.key == key_above_all; };
    slots_.erase(std::remove_if(slots_.begin(), slots_.end(), is_free), slots_.end());
    std::sort(slots_.begin(), slots_.end(),
              [](Slot first, Slot second) { return first.key < second.key; });
    for (const Slot slot : slots_) keys = std::fill_n(keys, slot.count, slot.key);
  }

 private:
  struct Slot {
    uint32_t key = key_above_all;
    uint32_t count = 0;
  };

  // Keys that crowd together would make every search long, so they count as an overflow.
  static constexpr uint32_t most_probes = 32;

  // A round float has only high bits, which a product alone would not spread.
  static uint32_t first_slot(uint32_t key) {
    return ((key ^ (key >> 16)) * 0x9E3779B1U) >> (32 - slot_bits);
  }

  uint32_t probe(uint32_t key) {
    for (uint32_t step = 0; step < most_probes; ++step) {
      const uint32_t slot = (first_slot(key) + step) % slot_count;
      if (slots_[slot].key == key_above_all) {
        slots_[slot].key = key;
        --room_;
      }
      if (slots_[slot].key == key) return slot;
    }
    room_ = -1;
    return 0;
  }

  std::vector<Slot> slots_{slot_count};
  int64_t room_ = slot_count / 4;
};

}  // namespace

bool tally_sort(Span<uint32_t> keys) {
  if (keys.size() < KeyTally::slot_count) return false;
  constexpr int64_t block = 512;
  KeyTally tally;
  for (int64_t first = 0; first < keys.size(); first += block) {
    tally.add({keys.data() + first, std::min(block, keys.size() - first)});
    if (tally.has_overflowed()) return false;
  }
  std::move(tally).write_in_order(keys.data());
  return true;
}

}  // namespace kindling
