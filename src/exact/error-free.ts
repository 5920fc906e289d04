/** What rounding lost when `sum` was computed as a + b (Knuth's TwoSum). NaN after an overflow. */
export function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a;
  return a - (sum - bPart) + (b - bPart);
}
