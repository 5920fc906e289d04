// Rays that prove the LP relaxation infeasible, or its objective unbounded.
//
// PDLP accepts a ray whose infeasibility is at most τ of its objective. That alone would accept y = 1 as proof that
// x ≥ 1e9 has no solution, so the infeasibility must also be at most τ of the ray's own terms.

import { expectNonNegative, expectOptions } from "../arguments.js";
import type { Limits, Prepared } from "../backends/contract.js";
import { powerOfTwo } from "../exact/dyadic.js";
import { newDoubles } from "../memory.js";
import type { Steps } from "../steps.js";
import { tolerance } from "../tolerances/tolerance.js";
import { type BoundSum, dualSystem, sumOfPairings } from "./dual-system.js";
import { relaxedVectors, type Subject } from "./subject.js";

export interface RayOptions {
  /** τ. Default 1e-8. */
  tolerance?: number;
}

export interface RayReport {
  pass: boolean;
  /** Whether it passes with no infeasibility at all, and so is a proof in exact arithmetic. */
  proven: boolean;
  /** What the ray gains; it must be positive. */
  objective: number;
  /** Its largest violation. */
  infeasibility: number;
}

/** A ray's violations: those of its own entries, and those of its product with the matrix. */
interface Violations {
  own: number;
  product: number;
}

function toleranceOf(options: RayOptions): number {
  expectOptions("the options of a ray check", options, ["tolerance"]);
  return expectNonNegative("tolerance", options.tolerance ?? 1e-8);
}

function* judgeRay(
  { backend }: Subject,
  system: Prepared,
  ray: Float64Array,
  room: Float64Array,
  gain: BoundSum,
  { own, product }: Violations,
  tau: number,
): Steps<RayReport> {
  const ownSize = yield* backend.norm(ray, Infinity);
  const productSize = yield* backend.norm(yield* system.rowVector("magnitude", ray, room), Infinity);
  const infeasibility = Math.max(own, product);
  const pass =
    gain.value > gain.error &&
    infeasibility <= tau * gain.value &&
    own <= tau * ownSize &&
    product <= tau * productSize;
  return { pass, proven: pass && infeasibility === 0, objective: gain.value, infeasibility };
}

/** With d = −Aᵀy, every x has y·Ax + d·x = 0. So none is feasible if the selected bounds make that sum positive. */
export function* checkFarkasRay(subject: Subject, ray: Float64Array, options: RayOptions): Steps<RayReport> {
  const tau = toleranceOf(options);
  const { rowLower, rowUpper, colLower, colUpper } = yield* subject.derived(relaxedVectors);
  const dual = yield* subject.derived(dualSystem);
  const d = yield* dual.prepared.rowVector("faithfulActivity", ray, newDoubles(colLower.length), {
    negate: true,
  });
  const rows = yield* subject.backend.pair({ values: ray, sign: 1, lower: rowLower, upper: rowUpper });
  const columns = yield* subject.backend.pair({ values: d, sign: 1, lower: colLower, upper: colUpper });
  const violations = { own: rows.unbounded, product: columns.unbounded };
  return yield* judgeRay(subject, dual.prepared, ray, d, sumOfPairings(0, rows, columns, dual), violations, tau);
}

const NONE = tolerance(0);
const NO_LIMITS: Limits = { rows: NONE, bounds: NONE, integerBounds: NONE, integrality: NONE };

/** How far `direction` heads towards a finite bound. */
function* approach(
  { backend }: Subject,
  direction: Float64Array,
  lower: Float64Array,
  upper: Float64Array,
): Steps<number> {
  const cone = (bound: number): number => (Number.isFinite(bound) ? 0 : bound);
  const { bounds } = yield* backend.testValues(
    direction,
    { lower: lower.map(cone), upper: upper.map(cone), kinds: 0 },
    NO_LIMITS,
    0,
  );
  return bounds.maxViolation;
}

/** A direction that improves the objective and never meets a bound. */
export function* checkPrimalRay(subject: Subject, ray: Float64Array, options: RayOptions): Steps<RayReport> {
  const tau = toleranceOf(options);
  const { rowLower, rowUpper, colLower, colUpper, colCost } = yield* subject.derived(relaxedVectors);
  const activity = yield* subject.primal.rowVector("faithfulActivity", ray, newDoubles(rowLower.length));
  const violations = {
    own: yield* approach(subject, ray, colLower, colUpper),
    product: yield* approach(subject, activity, rowLower, rowUpper),
  };
  const { sum, rest, magnitude } = yield* subject.backend.pair({
    values: ray,
    sign: 1,
    lower: colCost,
    upper: colCost,
  });
  const gain = { value: 0 - subject.sign * (sum + rest), error: powerOfTwo(-50) * magnitude + powerOfTwo(-1000) };
  return yield* judgeRay(subject, subject.primal, ray, activity, gain, violations, tau);
}
