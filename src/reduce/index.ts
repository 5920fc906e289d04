export { createReducer, reduceBounds } from "./reducer.js";
export type { NodeBounds, PriceReduction, ProofStep, ReduceOptions, Reducer, Reduction, Sweep } from "./types.js";
