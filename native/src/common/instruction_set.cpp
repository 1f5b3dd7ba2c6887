#include "common/instruction_set.h"

#include <cstdlib>
#include <string_view>

#include "common/error.h"

#if defined(KINDLING_X86) && defined(_MSC_VER)
#include <intrin.h>
#endif

namespace kindling {
namespace {

struct NamedSet {
  const char* name;
  InstructionSet set;
};

constexpr NamedSet named_sets[] = {{"avx512", InstructionSet::avx512},
                                   {"avx2", InstructionSet::avx2},
                                   {"neon", InstructionSet::neon},
                                   {"portable", InstructionSet::portable}};

InstructionSet detect_best() {
#if defined(KINDLING_X86) && defined(_MSC_VER)
  int features[4];
  __cpuid(features, 1);
  if ((features[2] & (1 << 27)) == 0) return InstructionSet::portable;  // no XGETBV
  const unsigned __int64 saved_registers = _xgetbv(0);
  __cpuidex(features, 7, 0);
  const auto has = [&](unsigned bits) { return (features[1] & bits) == bits; };
  if (!has(0x128) || (saved_registers & 0x06) != 0x06) return InstructionSet::portable;
  const bool avx512 = has(0xC0030000) && (saved_registers & 0xE6) == 0xE6;
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#elif defined(KINDLING_X86)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
      !__builtin_cpu_supports("bmi2")) {
    return InstructionSet::portable;
  }
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#elif defined(KINDLING_ARM64)
  return InstructionSet::neon;
#else
  return InstructionSet::portable;
#endif
}

bool detect_vbmi2() {
#if defined(KINDLING_X86) && defined(_MSC_VER)
  int features[4];
  __cpuidex(features, 7, 0);
  return (features[2] & (1 << 6)) != 0;
#elif defined(KINDLING_X86)
  return __builtin_cpu_supports("avx512vbmi2");
#else
  return false;
#endif
}

InstructionSet best_set() {
  static const InstructionSet best = detect_best();
  return best;
}

InstructionSet if_available(const NamedSet& named) {
  if (!is_available(named.set)) {
    fail(KINDLING_STATUS_UNSUPPORTED, "The ", named.name,
         " kernels were asked for, but this CPU cannot run them.");
  }
  return named.set;
}

}  // namespace

bool is_available(InstructionSet set) {
  return set == InstructionSet::portable || set == best_set() ||
         (set == InstructionSet::avx2 && best_set() == InstructionSet::avx512);
}

bool has_vbmi2(InstructionSet set) {
  static const bool is_detected = detect_vbmi2();
  return set == InstructionSet::avx512 && is_detected;
}

InstructionSet resolve_instruction_set(KindlingInstructionSet requested) {
  if (requested != KINDLING_INSTRUCTION_SET_AUTOMATIC) {
    for (const NamedSet& named : named_sets) {
      if (static_cast<int>(named.set) == requested) return if_available(named);
    }
    fail(KINDLING_STATUS_INVALID_ARGUMENT, "There is no instruction set ", requested, ".");
  }
  const char* forced = std::getenv("KINDLING_ISA");
  if (forced == nullptr || *forced == '\0') return best_set();
  for (const NamedSet& named : named_sets) {
    if (std::string_view(forced) == named.name) return if_available(named);
  }
  fail(KINDLING_STATUS_INVALID_ARGUMENT, "KINDLING_ISA is '", forced,
       "', but it must be avx512, avx2, neon or portable.");
}

}  // namespace kindling
