#include "shared_memory.h"

#include <link.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <stdexcept>
#include <string>

#include "sanitizer.h"

namespace {

constexpr size_t fence_size = 256;
constexpr unsigned char fence_byte = 0xA5;

}  // namespace

// The array that kernels declare `extern __shared__`.
namespace kindling::cuda {
alignas(16) thread_local unsigned char dynamic_shared_bytes[emulator::SharedMemory::opt_in_limit +
                                                            fence_size];
}  // namespace kindling::cuda

namespace emulator {
namespace {

using kindling::cuda::dynamic_shared_bytes;

// The program or library that holds the emulator, and so the kernels.
struct Module {
  std::string path;
  uintptr_t base = 0;
};

Module find_module() {
  Dl_info symbol{};
  link_map* module = nullptr;
  dladdr1(&fence_size, &symbol, reinterpret_cast<void**>(&module), RTLD_DL_LINKMAP);
  return {*module->l_name != 0 ? module->l_name : "/proc/self/exe", module->l_addr};
}

template <typename T>
std::vector<T> read(std::ifstream& file, size_t offset, size_t bytes) {
  std::vector<T> items(bytes / sizeof(T));
  file.seekg(static_cast<std::streamoff>(offset));
  file.read(reinterpret_cast<char*>(items.data()), static_cast<std::streamsize>(bytes));
  if (!file) throw std::runtime_error("The emulator cannot read its own symbol table.");
  return items;
}

// C++ cannot list variables, but the ELF symbol table can.
struct Symbols {
  Symbols() {
    const Module module = find_module();
    std::ifstream file(module.path, std::ios::binary);
    const auto header = read<ElfW(Ehdr)>(file, 0, sizeof(ElfW(Ehdr)))[0];
    const auto sections =
        read<ElfW(Shdr)>(file, header.e_shoff, header.e_shnum * sizeof(ElfW(Shdr)));
    const auto table = std::find_if(sections.begin(), sections.end(), [](const auto& section) {
      return section.sh_type == SHT_SYMTAB;
    });
    if (table == sections.end()) throw std::runtime_error("The emulator must not be stripped.");
    const auto names =
        read<char>(file, sections[table->sh_link].sh_offset, sections[table->sh_link].sh_size);
    for (const auto& symbol : read<ElfW(Sym)>(file, table->sh_offset, table->sh_size)) {
      add(&names[symbol.st_name], symbol, module.base);
    }
  }

  // A function is _Z<encoding>, and a variable inside it is _ZZ<encoding>E<name>.
  void add(const std::string& name, const ElfW(Sym) & symbol, uintptr_t base) {
    const int type = ELF64_ST_TYPE(symbol.st_info);
    if (type == STT_FUNC && name.rfind("_ZN8kindling4cuda", 0) == 0) {
      functions[base + symbol.st_value] = name.substr(2);
    } else if (type == STT_TLS && name.rfind("_ZZN8kindling4cuda", 0) == 0) {
      variables.push_back({name.substr(3), symbol.st_value, symbol.st_size});
    } else if (type == STT_TLS && name.find("dynamic_shared_bytes") != std::string::npos) {
      dynamic_offset = symbol.st_value;
    }
  }

  struct Variable {
    std::string encoding;
    size_t offset;
    size_t size;
  };

  std::map<uintptr_t, std::string> functions;
  std::vector<Variable> variables;
  size_t dynamic_offset = 0;
};

const Symbols& symbols() {
  static const Symbols instance;
  return instance;
}

}  // namespace

size_t SharedMemory::static_bytes(const void* kernel) {
  const auto function = symbols().functions.find(reinterpret_cast<uintptr_t>(kernel));
  if (function == symbols().functions.end()) {
    throw std::logic_error("A kernel must be in the namespace kindling::cuda.");
  }
  size_t bytes = 0;
  for (const auto& variable : symbols().variables) {
    if (variable.encoding.rfind(function->second, 0) == 0) bytes += variable.size;
  }
  return bytes;
}

SharedMemory::SharedMemory(const void* kernel, size_t dynamic_bytes)
    : regions_{{dynamic_shared_bytes, dynamic_bytes}} {
  const uintptr_t storage =
      reinterpret_cast<uintptr_t>(dynamic_shared_bytes) - symbols().dynamic_offset;
  const std::string& own = symbols().functions.at(reinterpret_cast<uintptr_t>(kernel));
  for (const auto& variable : symbols().variables) {
    // Those of other kernels would take long to fill.
    const std::string& name = variable.encoding;
    if (name.rfind(own, 0) != 0 && name.find("_kernel") != std::string::npos) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    auto* begin = reinterpret_cast<unsigned char*>(storage + variable.offset);
    regions_.push_back({begin, variable.size});
  }
  std::fill_n(dynamic_shared_bytes + dynamic_bytes, fence_size, fence_byte);
  ASAN_POISON_MEMORY_REGION(dynamic_shared_bytes + dynamic_bytes,
                            sizeof dynamic_shared_bytes - dynamic_bytes);
}

SharedMemory::~SharedMemory() {
  ASAN_UNPOISON_MEMORY_REGION(dynamic_shared_bytes, sizeof dynamic_shared_bytes);
}

void SharedMemory::fill_with_garbage(Chance& chance) const {
  for (const Region& region : regions_) chance.fill_with_garbage(region.begin, region.size);
}

bool SharedMemory::contains(const void* address) const {
  return std::any_of(regions_.begin(), regions_.end(), [&](const Region& region) {
    return address >= region.begin && address < region.begin + region.size;
  });
}

bool SharedMemory::was_overrun() const {
  unsigned char* fence = regions_[0].begin + regions_[0].size;
  ASAN_UNPOISON_MEMORY_REGION(fence, fence_size);
  return std::count(fence, fence + fence_size, fence_byte) != fence_size;
}

}  // namespace emulator
