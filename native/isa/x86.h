// Gathering by single loads, which is faster than the gather instruction on the processors measured.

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

// Loads are what limits the kernels, so four narrow indices come in one.
inline __m256d GatherFour(const double* from, const uint16_t* at) {
  uint64_t word;
  std::memcpy(&word, at, sizeof word);
  return LoadFour(from + (word & 0xffff), from + (static_cast<uint32_t>(word) >> 16), from + (word >> 32 & 0xffff),
                  from + (word >> 48));
}

}  // namespace
}  // namespace feastol
