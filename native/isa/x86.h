// Code that AVX2 and AVX-512 share. Both gather by single loads, which is faster than the gather instruction on the
// processors measured.

#pragma once

#include <immintrin.h>

#include <cstdint>
#include <cstring>

namespace feastol {
namespace {

inline __m256d LoadFour(const double* a, const double* b, const double* c, const double* d) {
  const __m128d low = _mm_loadh_pd(_mm_load_sd(a), b), high = _mm_loadh_pd(_mm_load_sd(c), d);
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(low), high, 1);
}

template <class Index>
inline __m256d GatherFour(const double* from, const Index* at) {
  return LoadFour(from + at[0], from + at[1], from + at[2], from + at[3]);
}

// The kernels are limited by their loads, so four 16-bit indices are read in one.
inline __m256d GatherFour(const double* from, const uint16_t* at) {
  uint64_t word;
  std::memcpy(&word, at, sizeof word);
  return LoadFour(from + (word & 0xffff), from + (static_cast<uint32_t>(word) >> 16), from + (word >> 32 & 0xffff),
                  from + (word >> 48));
}

// Eight column indices, or a mask for each.
struct X86Indices {
  __m256i all;

  static X86Indices Load(const int32_t* from) { return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(from))}; }
  // Loads the four indices from each of eight places, with the k-th of each in steps[k].
  static void LoadFours(const int32_t* from, const size_t* starts, X86Indices* steps) {
    const auto two = [&](int lane) {
      return _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(from + starts[lane + 4]),
                                 reinterpret_cast<const __m128i*>(from + starts[lane]));
    };
    const __m256i a = two(0), b = two(1), c = two(2), d = two(3);
    const __m256i early[] = {_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)};
    const __m256i late[] = {_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d)};
    for (int half = 0; half < 2; half++) {
      steps[2 * half] = {_mm256_unpacklo_epi64(early[half], late[half])};
      steps[2 * half + 1] = {_mm256_unpackhi_epi64(early[half], late[half])};
    }
  }
  static X86Indices Zero() { return {_mm256_setzero_si256()}; }
  friend X86Indices operator|(X86Indices a, X86Indices b) { return {_mm256_or_si256(a.all, b.all)}; }
  friend X86Indices Equal(X86Indices a, X86Indices b) { return {_mm256_cmpeq_epi32(a.all, b.all)}; }
  // Max and AtMost take the indices as unsigned.
  friend X86Indices Max(X86Indices a, X86Indices b) { return {_mm256_max_epu32(a.all, b.all)}; }
  friend X86Indices AtMost(X86Indices a, X86Indices b) { return Equal(Max(a, b), b); }
  bool Any() const { return !_mm256_testz_si256(all, all); }
  void Store(uint32_t* to) const { _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), all); }
};

}  // namespace
}  // namespace feastol
