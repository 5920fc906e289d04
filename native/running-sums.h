// Adds products into running sums. assembly/scatter.ts derives their error bound, which grows with the sum as `drift`.

#pragma once

#include "sums.h"

namespace feastol {

// The drift added for a product that may have underflowed. Times kErrorPerDrift it is 2^-990, which is above
// kUnderflow.
constexpr double kUnderflowDrift = 0x1p-940;

// Adds high + low to the fields of a running sum. `size` is the sum of the sizes of the terms that they stand for.
template <bool kIsDot3, class V>
FEASTOL_INLINE void AddParts(V* sum, V high, V low, V size) {
  const V sum_error = TwoSum(sum[kSum], high);
  if (kIsDot3) {
    const V lost = TwoSum(sum[kRest], low);
    sum[kExtra] = sum[kExtra] + (lost + TwoSum(sum[kRest], sum_error));
  } else {
    sum[kRest] = sum[kRest] + (sum_error + low);
    sum[kExtra] = sum[kExtra] + size;
  }
  sum[kDrift] = sum[kDrift] + Abs(sum[kIsDot3 ? kExtra : kRest]);
}

// Adds a·factor to the fields of a running sum, and returns the product's size.
template <bool kIsDot3, class V>
FEASTOL_INLINE V AddProduct(V* sum, V a, V factor) {
  const V product = a * factor, size = Abs(product);
  AddParts<kIsDot3>(sum, product, ProductMinus(a, factor, product, product), size);
  return size;
}

// Adds one running sum to another. The error bound's proof holds for any two parts, not only those of a product, and
// the other sum's own error is covered by adding its drift. A third part takes one more rounded step.
template <bool kIsDot3, class V>
FEASTOL_INLINE void AddRunningSum(V* sum, const V* other) {
  AddParts<kIsDot3>(sum, other[kSum], other[kRest], other[kExtra]);
  sum[kDrift] = sum[kDrift] + other[kDrift];
  if (!kIsDot3) return;
  sum[kExtra] = sum[kExtra] + other[kExtra];
  sum[kDrift] = sum[kDrift] + Abs(sum[kExtra]);
}

template <class Isa>
FEASTOL_INLINE double* SumOf(double* sums, uint32_t column) {
  return sums + size_t{column} * kRunningSumSize;
}

template <class Isa, bool kIsDot3>
FEASTOL_INLINE void AddOne(double* at, double a, double factor) {
  Lane<Isa> sum[] = {{at[kSum]}, {at[kRest]}, {at[kExtra]}, {at[kDrift]}};
  if (AddProduct<kIsDot3>(sum, {a}, {factor}).value < kSafeProduct && a != 0) sum[kDrift].value += kUnderflowDrift;
  for (int field = 0; field < kRunningSumSize; field++) at[field] = sum[field].value;
}

// As AddOne in each lane. Lanes with the same address overwrite each other.
template <bool kIsDot3, class V>
FEASTOL_INLINE void AddEight(double* const* at, V a, V factor) {
  V sum[kRunningSumSize];
  V::LoadFours(at, sum);
  const V size = AddProduct<kIsDot3>(sum, a, factor), zero = V::Splat(0);
  sum[kDrift] = sum[kDrift] +
                IfAtMost(V::Splat(kSafeProduct), size, zero, IfAtMost(Abs(a), zero, zero, V::Splat(kUnderflowDrift)));
  V::StoreFours(at, sum);
}

}  // namespace feastol
