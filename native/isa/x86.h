// Gathering by single loads, which is faster than the gather instruction on the processors measured.

#pragma once

#include <immintrin.h>

namespace feastol {
namespace {

template <class Index>
inline __m256d GatherFour(const double* from, const Index* at) {
  const __m128d low = _mm_loadh_pd(_mm_load_sd(from + at[0]), from + at[1]);
  const __m128d high = _mm_loadh_pd(_mm_load_sd(from + at[2]), from + at[3]);
  return _mm256_insertf128_pd(_mm256_castpd128_pd256(low), high, 1);
}

}  // namespace
}  // namespace feastol
