import { createChecker, createModel, createReducer } from "feastol";
import { generate } from "./families.js";
import { takeTurns, timeOnce, timer } from "./timing.js";

/** Seconds for one full sweep of bound reduction, and for a WASM check of the same model on one thread. */
export async function timeSweep(family, entries, rounds) {
  const { model: input, x } = generate(family, entries);
  const model = createModel(input);
  const reducer = createReducer(model, { maxRounds: 1, prices: false });
  const checker = createChecker(model, { backend: "wasm", threads: 1 });
  reducer.reduce();
  return takeTurns({ sweep: () => timeOnce(() => reducer.reduce()), check: timer(() => checker.check(x)) }, rounds);
}
