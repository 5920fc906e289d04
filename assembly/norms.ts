import { shardEnd } from "./columns";
import { Job, SHARD_COLUMNS, Summary } from "./job";
import { add, larger, largestLane, loadFirst, mul, size, splat, ZERO } from "./lanes";
import { foldTwice, rest, sumError, value } from "./sums";

/**
 * All three norms of the shard, of the point times `job.scale`: the largest size, the sum of sizes as `sum + rest`,
 * and the sum of squares as `magnitude + spread`. A NaN shows in the sums only.
 */
export function norms(job: Job, shard: usize, summary: Summary): void {
  const point = usize(job.point);
  const scale = splat(job.scale);
  let largest = ZERO;
  let sizes = ZERO;
  let sizesLost = ZERO;
  let squares = ZERO;
  let squaresLost = ZERO;
  for (let j = shard * SHARD_COLUMNS, end = shardEnd(job, shard); j < end; j += 2) {
    const scaled = mul(size(loadFirst(point + (j << 3), end - j)), scale);
    const square = mul(scaled, scaled);
    largest = larger(largest, scaled);
    sizesLost = add(sizesLost, sumError(sizes, scaled, add(sizes, scaled)));
    sizes = add(sizes, scaled);
    squaresLost = add(squaresLost, sumError(squares, square, add(squares, square)));
    squares = add(squares, square);
  }
  summary.largest = largestLane(largest);
  foldTwice(sizes, sizesLost, ZERO);
  summary.sum = f64x2.extract_lane(value, 0);
  summary.rest = f64x2.extract_lane(rest, 0);
  foldTwice(squares, squaresLost, ZERO);
  summary.magnitude = f64x2.extract_lane(value, 0);
  summary.spread = f64x2.extract_lane(rest, 0);
}
