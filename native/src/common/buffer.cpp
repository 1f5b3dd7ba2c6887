#include "common/buffer.h"

// AddressSanitizer guards the heap, but not mapped pages.
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
#define KINDLING_MAP_PAGES 1
#include <sys/mman.h>
#endif

namespace kindling {
namespace {

constexpr std::align_val_t cache_line{64};

#if defined(KINDLING_MAP_PAGES)
constexpr size_t huge_page = size_t{2} << 20;

size_t round_up_to_huge_pages(size_t bytes) { return (bytes + huge_page - 1) & ~(huge_page - 1); }

// Huge pages must be aligned, so this maps one too many and trims both ends.
void* map_huge_pages(size_t bytes) {
  const size_t size = round_up_to_huge_pages(bytes);
  void* mapped =
      mmap(nullptr, size + huge_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  const auto address = reinterpret_cast<uintptr_t>(mapped);
  const size_t lead = round_up_to_huge_pages(address) - address;
  char* aligned = static_cast<char*>(mapped) + lead;
  if (lead > 0) munmap(mapped, lead);
  munmap(aligned + size, huge_page - lead);
  madvise(aligned, bytes & ~(huge_page - 1), MADV_HUGEPAGE);  // the last would be partly wasted
  return aligned;
}
#endif

}  // namespace

void* allocate_pages(size_t bytes) {
#if defined(KINDLING_MAP_PAGES)
  if (bytes >= huge_page) return map_huge_pages(bytes);
#endif
  return ::operator new(bytes, cache_line);
}

void free_pages(void* memory, [[maybe_unused]] size_t bytes) noexcept {
#if defined(KINDLING_MAP_PAGES)
  if (bytes >= huge_page) {
    munmap(memory, round_up_to_huge_pages(bytes));
    return;
  }
#endif
  ::operator delete(memory, cache_line);
}

}  // namespace kindling
