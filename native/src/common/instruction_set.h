#pragma once

#include <type_traits>

#include "kindling.h"

// Kernels get their instruction set from an attribute, not from a flag on their file. With a flag,
// the linker may pick a header's AVX2 copy of an inline function for the portable code as well.
#if defined(__x86_64__) || defined(_M_X64)
#define KINDLING_X86 1
#elif defined(__aarch64__) || defined(_M_ARM64)
#define KINDLING_ARM64 1
#endif

#if defined(KINDLING_X86) && defined(__GNUC__)
#define KINDLING_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define KINDLING_AVX512 \
  __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx2,bmi,bmi2,popcnt")))
#define KINDLING_VBMI2 __attribute__((target("avx512vbmi2,avx512f,avx512bw,avx512vl,popcnt")))
#else
#define KINDLING_VBMI2
#define KINDLING_AVX2
#define KINDLING_AVX512
#endif

// Marks a kernel that is written once for AVX2 and NEON. It is undefined on other targets.
#if defined(KINDLING_X86) || defined(KINDLING_ARM64)
#define KINDLING_INTRINSICS KINDLING_AVX2
#endif

#if defined(__GNUC__)
#define KINDLING_FLATTEN __attribute__((flatten))
#else
#define KINDLING_FLATTEN
#endif

// Promises that no turn of the next loop reads what another writes. A loop over many arrays would
// else need more checks for overlap than a compiler will make, and stay scalar.
#if defined(__clang__)
#define KINDLING_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__)
#define KINDLING_INDEPENDENT _Pragma("GCC ivdep")
#else
#define KINDLING_INDEPENDENT
#endif

namespace kindling {

// avx512 is the Skylake set: F, BW, DQ and VL.
enum class InstructionSet {
  portable = KINDLING_INSTRUCTION_SET_PORTABLE,
  avx2 = KINDLING_INSTRUCTION_SET_AVX2,
  avx512 = KINDLING_INSTRUCTION_SET_AVX512,
  neon = KINDLING_INSTRUCTION_SET_NEON
};

bool is_available(InstructionSet set);

// Whether the set is AVX-512 on a CPU that can also compress bytes, as Skylake cannot.
bool has_vbmi2(InstructionSet set);

// Fails if this CPU lacks the set that the request, or KINDLING_ISA, names.
InstructionSet resolve_instruction_set(KindlingInstructionSet requested);

// Each takes a copy of the body, so that no store in a loop can be thought to change its captures.
namespace detail {

template <typename Body>
KINDLING_AVX512 KINDLING_FLATTEN void run_avx512(const Body body) {
  body();
}

template <typename Body>
KINDLING_AVX2 KINDLING_FLATTEN void run_avx2(const Body body) {
  body();
}

template <typename Body>
KINDLING_FLATTEN void run_portable(const Body body) {
  body();
}

}  // namespace detail

// Compiles a plain loop once for each instruction set, with everything it calls inlined, and runs
// the chosen copy. Vectorising changes no rounding, so all copies give the same bits.
// NEON is part of every ARM64 target, so there the portable copy has it. Sanitizers stop loops from
// vectorising, so under them the copies would only take longer to compile.
template <typename Body>
void run_vectorised([[maybe_unused]] InstructionSet set, const Body& body) {
#if defined(KINDLING_X86) && !defined(KINDLING_SANITIZED)
  if (set == InstructionSet::avx512) return detail::run_avx512(body);
  if (set == InstructionSet::avx2) return detail::run_avx2(body);
#endif
  detail::run_portable(body);
}

template <InstructionSet Set>
using SetConstant = std::integral_constant<InstructionSet, Set>;

// As run_vectorised, for a body that chooses types or intrinsics by its argument, a SetConstant.
// NEON's is the portable one.
template <typename Body>
void run_specialised([[maybe_unused]] InstructionSet set, const Body& body) {
#if defined(KINDLING_X86)
  if (set == InstructionSet::avx512) {
    return detail::run_avx512([&] { body(SetConstant<InstructionSet::avx512>()); });
  }
  if (set == InstructionSet::avx2) {
    return detail::run_avx2([&] { body(SetConstant<InstructionSet::avx2>()); });
  }
#endif
  detail::run_portable([&] { body(SetConstant<InstructionSet::portable>()); });
}

}  // namespace kindling
