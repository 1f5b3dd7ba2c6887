#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

namespace kindling {
namespace detail {

template <typename Read, typename Use, size_t... Lane>
void read_group(int64_t first, const Read& read, const Use& use, std::index_sequence<Lane...>) {
  const auto use_all = [&](auto... values) { (use(first + Lane, values), ...); };
  use_all(read(first + Lane)...);
}

}  // namespace detail

// Calls use(index, read(index)) for each index in order, but reads a group before using any of it.
//
// A processor that will not guess whether a load depends on an earlier store, as in many virtual
// machines, holds it until that store's address is known. Where the address comes from a load, a
// plain loop so takes five cycles or more an item. Here a whole group shares one wait.
template <size_t Group = 8, typename Read, typename Use>
void read_ahead(int64_t count, const Read& read, const Use& use) {
  int64_t index = 0;
  for (; index + int64_t{Group} <= count; index += Group) {
    detail::read_group(index, read, use, std::make_index_sequence<Group>());
  }
  for (; index < count; ++index) use(index, read(index));
}

}  // namespace kindling
