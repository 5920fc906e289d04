import { createChecker, createModel, createReducer, reduceBounds } from "feastol";
import { generate } from "./families.js";
import { takeTurns, timeOnce, timer } from "./timing.js";

const EARLIER_SWEEPS = 9;

function sweepTimer(model) {
  const reducer = createReducer(model, { maxRounds: 1, prices: false });
  const { colLower, colUpper } = reducer.reduce();
  const tightened = colLower.filter(
    (lower, j) => lower !== model.colLower[j] || colUpper[j] !== model.colUpper[j],
  ).length;
  return { time: () => timeOnce(() => reducer.reduce()), share: tightened / model.numCols };
}

/**
 * Seconds for a whole call that sweeps every row once: from the model's own bounds, and from those that earlier sweeps
 * leave. Also for a WASM check of the same model on one thread, and the share of columns that the first tightens.
 */
export async function timeSweep(family, entries, rounds) {
  const { model: input, x } = generate(family, entries);
  const model = createModel(input);
  const { colLower, colUpper } = reduceBounds(model, { maxRounds: EARLIER_SWEEPS, prices: false });
  const [first, later] = [model, { ...model, colLower, colUpper }].map(sweepTimer);
  const checker = createChecker(model, { backend: "wasm", threads: 1 });
  const times = await takeTurns({ first: first.time, later: later.time, check: timer(() => checker.check(x)) }, rounds);
  return { ...times, share: first.share };
}
