import { tolerance } from "./tolerance.js";

/** The reducer's groups: one for each decision in Table 2 of Greenberg's note. */
export const REDUCER_DEFAULTS = {
  levelChange: tolerance(1e-10, 1e-3),
  priceChange: tolerance(1e-10, 1e-3),
  primalInfeasible: tolerance(1e-6, 1e-9),
  dualInfeasible: tolerance(1e-6, 1e-9),
  fixVariable: tolerance(1e-9),
  fixPrice: tolerance(1e-9),
  originalZero: tolerance(0),
  computedZero: tolerance(1e-12),
  pivot: tolerance(1e-9, 1e-9),
};
