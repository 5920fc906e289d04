// Vectors with an entry for each row. One that cannot be trusted is left as NaN for exact arithmetic to fill in.

import { at, Job, LANES, NO_ROW, Operation, RowShard, UNDECIDED } from "./job";
import { add, excess, ifAtMost, mul, size, splat, sub, ZERO } from "./lanes";
import { activity, lowerOf, rowIdOf, stepsOf, upperOf } from "./slices";
import { error, magnitude, rest, value } from "./sums";

/** 2^-54: the relative error that FaithfulActivity accepts before its last rounding. */
const FAITHFUL: f64 = reinterpret<f64>(u64(1023 - 54) << 52);

export function writeRows<V, I>(job: Job, shard: RowShard): i32 {
  const operation = i32(job.operation);
  const faithful = operation === Operation.FaithfulActivity;
  const out = at(job.out, usize(shard.firstRow));
  let values = usize(shard.values);
  let indices = usize(shard.indices);
  let status = 0;
  for (let slice = usize(shard.firstSlice), end = slice + usize(shard.slices); slice < end; slice++) {
    for (let pair: usize = 0; pair < LANES && rowIdOf(job, slice, pair) !== NO_ROW; pair += 2) {
      activity<V, I>(job, shard, slice, pair, values, indices, faithful);
      let result = operation === Operation.Magnitude ? magnitude : add(value, rest);
      if (operation === Operation.Residual) {
        const below = sub(sub(lowerOf(job, shard, slice, pair), value), rest);
        result = excess(below, add(sub(value, upperOf(job, shard, slice, pair)), rest));
      }
      const mostError = faithful ? mul(splat(FAITHFUL), size(result)) : splat(f64.MAX_VALUE);
      result = ifAtMost(error, mostError, add(mul(result, splat(job.scale)), ZERO), splat(NaN));
      if (v128.any_true(f64x2.ne(result, result))) status = UNDECIDED;

      v128.store64_lane(out + (rowIdOf(job, slice, pair) << 3), result, 0);
      const second = rowIdOf(job, slice, pair + 1);
      if (second !== NO_ROW) v128.store64_lane(out + (second << 3), result, 1);
    }
    const entries = stepsOf(usize(job.slices), slice) * LANES;
    values += entries * sizeof<V>();
    indices += entries * sizeof<I>();
  }
  return status;
}
