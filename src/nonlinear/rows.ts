// The exact verdict on rows that are not linear: from a value and its error bound, refined only in doubt.

import { type Dyadic, exact, exceeds, max, toDouble, ZERO } from "../arithmetic/dyadic/dyadic.js";
import { DoubleDouble } from "../arithmetic/float/double-double.js";
import { UNIT_ROUNDOFF } from "../arithmetic/float/format.js";
import type { RowChanges, Test } from "../backends/contract/contract.js";
import { Tally } from "../backends/contract/tally.js";
import type { Warning } from "../base/errors.js";
import type { Steps } from "../base/steps.js";
import { count, label, type Names } from "../base/text.js";
import { type Enclosure, type EvaluationError, isEvaluationError } from "../expression/evaluator.js";
import { allowance } from "../tolerances/allowance.js";
import { certainFailure, DOUBT, decide, FAIL, judgeRange, type Outcome, PASS } from "../tolerances/judge.js";
import type { Tolerances } from "../tolerances/resolve.js";
import { exactForm, type FormSums, type LoadedForms } from "./form-sums.js";
import type { NonlinearPoint, NonlinearTerms } from "./nonlinear-terms.js";
import { forEachTerm, NO_FACTOR, type QuadraticForms, termsIn } from "./quadratic-forms.js";
import { refineUntil } from "./refine.js";

export type Sides = Required<Pick<RowChanges, "rowLower" | "rowUpper">> & Pick<RowChanges, "widen">;

/** A reported violation is sought to this share of itself, and a nonlinear one to no less than the floor. */
const ACCURACY = 1e-11;
const NONLINEAR_FLOOR = 1e-10;
/** The work that is spent on figures alone: so many rows, of so many terms in all. */
const MOST_POLISHED = 64;
const MOST_POLISHED_TERMS = 100_000;

/** A violation is high − side + low. Those additions and the one that made `low` lose under 3u(|low| + |violation|). */
const VIOLATION_ERROR = 8 * UNIT_ROUNDOFF;
/**
 * Only the side that is further off is screened. If the sides do not cross, the other's computed violation is negative,
 * so its true one is at most twice the error. An error below this share of the absolute tolerance thus passes that side.
 */
const OTHER_SIDE_SHARE = 1 / 4;

const UNDECIDED: EvaluationError = { isUndefined: false, operation: "its value is too near the limit to tell" };
const NOT_FINITE: EvaluationError = { isUndefined: true, operation: "it reads a value that is not finite" };

function readsNotFinite(forms: QuadraticForms, f: number, x: Float64Array): boolean {
  let reads = false;
  forEachTerm(forms, f, (i, j) => {
    reads ||= i === NO_FACTOR && !Number.isFinite(x[j]);
  });
  return reads;
}

/** The nonlinear rows at one point. Entry k of each array is that of nonlinear row k. */
export class NonlinearRows {
  readonly values: Float64Array;
  /** The value minus the nearest point of the range. It is within `errors` of the truth. */
  readonly residuals: Float64Array;
  readonly #errors: Float64Array;
  readonly #states: Uint8Array;
  /** The outcomes that refinement has given, and why some rows have none that passes. */
  readonly #outcomes = new Map<number, Outcome>();
  readonly #evaluationErrors = new Map<number, EvaluationError>();
  readonly #counted = new Set<number>();
  readonly #nonlinearTerms: NonlinearTerms;
  readonly #forms: LoadedForms;
  readonly #point: NonlinearPoint;
  readonly #sides: Sides;
  readonly #tolerances: Tolerances;

  constructor(
    nonlinearTerms: NonlinearTerms,
    forms: LoadedForms,
    point: NonlinearPoint,
    sides: Sides,
    tolerances: Tolerances,
  ) {
    const { length } = nonlinearTerms.rows;
    [this.values, this.residuals, this.#errors] = [0, 1, 2].map(() => new Float64Array(length));
    this.#states = new Uint8Array(length);
    [this.#nonlinearTerms, this.#forms, this.#point, this.#sides, this.#tolerances] = [
      nonlinearTerms,
      forms,
      point,
      sides,
      tolerances,
    ];
  }

  /**
   * Whether all the rows pass. With `wantsFigures` the test goes on past a failure, and makes the largest violation
   * accurate.
   */
  *judge(wantsFigures: boolean): Steps<boolean> {
    const [states, { x, largest }] = [this.#states, this.#point];
    this.#screen(yield* this.#forms.coarse(x, largest));
    if (!wantsFigures && states.includes(FAIL)) return false;
    if (states.includes(DOUBT) || (wantsFigures && this.#inaccurate().length > 0))
      this.#screen(yield* this.#forms.fine(x));
    for (let k = states.indexOf(DOUBT); k >= 0; k = states.indexOf(DOUBT, k + 1)) {
      if (!this.#refine(k) && !wantsFigures) return false;
      yield;
    }
    let terms = 0;
    for (const k of wantsFigures ? this.#inaccurate() : []) {
      terms += termsIn(this.#forms.forms, k);
      if (terms <= MOST_POLISHED_TERMS) this.#refine(k);
      yield;
    }
    return !states.includes(FAIL);
  }

  test(worst: number): Test {
    const tally = new Tally(worst);
    const { rows } = this.#nonlinearTerms;
    for (let k = 0; k < rows.length; k++) {
      const outcome = this.#outcomes.size > 0 ? this.#outcomes.get(k) : undefined;
      if (outcome && this.#counted.has(k)) continue;
      const violation = Math.abs(this.residuals[k]);
      if (outcome) tally.add(rows[k], outcome);
      else tally.count(this.#states[k], violation);
      if (outcome || this.#states[k] === PASS) continue;
      const referent = (this.residuals[k] > 0 ? this.#sides.rowUpper : this.#sides.rowLower)[rows[k]];
      const allowed = this.#allowed(k, referent);
      if (tally.wants(violation - allowed, rows[k]))
        tally.list({ index: rows[k], value: this.values[k], referent, violation, allowed });
    }
    return tally.result();
  }

  warnings(names: Names | undefined): Warning[] {
    return [true, false].flatMap((isUndefined) => {
      const rows = Array.from(this.#evaluationErrors).filter(
        ([, evaluationError]) => evaluationError.isUndefined === isUndefined,
      );
      if (rows.length === 0) return [];
      const [[k, { operation }]] = rows;
      const state = isUndefined ? "is undefined at this point" : "cannot be decided";
      const others = rows.length > 1 ? `; the same holds for ${count(rows.length - 1, "other row")}` : "";
      const message = `${label("row", this.#nonlinearTerms.rows[k], names)} ${state}, and does not pass: ${operation}${others}`;
      return [{ code: isUndefined ? "undefined-row" : "undecided-row", message }];
    });
  }

  /** What the row's allowance is widened by: for rounding, and for the error of the caller's function. */
  #widening(k: number): number {
    const { rows, parts, hasFunctions } = this.#nonlinearTerms;
    const own = hasFunctions && parts[k] >= 0 ? (this.#point.evaluation?.values[parts[k]] ?? 0) : undefined;
    return (
      (this.#sides.widen?.[rows[k]] ?? 0) + (own === undefined ? 0 : allowance(this.#tolerances.function, own, own))
    );
  }

  #allowed(k: number, referent: number): number {
    return allowance(this.#tolerances.rows, referent, this.values[k]) + this.#widening(k);
  }

  #screen(sums: FormSums): void {
    const { highs, lows, errors } = sums;
    const { rows, parts } = this.#nonlinearTerms;
    const { rowLower, rowUpper } = this.#sides;
    const { evaluation } = this.#point;
    const tolerance = this.#tolerances.rows;
    for (let k = 0; k < rows.length; k++) {
      const part = evaluation && parts[k] >= 0 ? evaluation.values[parts[k]] : 0;
      const { sum: high, rest: low } = new DoubleDouble().add(highs[k], lows[k]).add(part);
      const lower = rowLower[rows[k]];
      const upper = rowUpper[rows[k]];
      const above = high - upper + low;
      const below = lower - high - low;
      const over = Math.max(above, below);
      const own = evaluation && parts[k] >= 0 ? evaluation.errors[parts[k]] : 0;
      const error = errors[k] + own + VIOLATION_ERROR * (Math.abs(low) + (over > -Infinity ? Math.abs(over) : 0));
      this.values[k] = high + low;
      this.residuals[k] = over > 0 ? (above > below ? over : -over) : 0;
      this.#errors[k] = over + error < 0 ? 0 : error;
      if (lower === -Infinity && upper === Infinity) {
        this.#errors[k] = 0;
        continue;
      }
      const decision = decide(over, error, this.#allowed(k, above > below ? upper : lower), tolerance);
      const otherSidePasses =
        lower === upper ||
        Math.min(above, below) + error < 0 ||
        (lower < upper && error < OTHER_SIDE_SHARE * tolerance.absolute);
      this.#states[k] = decision === PASS && !otherSidePasses ? DOUBT : decision;
    }
  }

  /** The rows that could have the largest violation, but whose violation is not yet accurate. The likeliest comes first. */
  #inaccurate(): number[] {
    const [{ residuals }, errors, { parts }] = [this, this.#errors, this.#nonlinearTerms];
    const most = (k: number): number => Math.abs(residuals[k]) + errors[k];
    let least = 0;
    for (let k = 0; k < errors.length; k++)
      if (Math.abs(residuals[k]) - errors[k] > least) least = Math.abs(residuals[k]) - errors[k];
    const found: number[] = [];
    for (let k = 0; k < errors.length; k++) {
      if (errors[k] > ACCURACY * least + (parts[k] < 0 ? 0 : NONLINEAR_FLOOR) && most(k) >= least) found.push(k);
    }
    return found.sort((a, b) => most(b) - most(a) || a - b).slice(0, MOST_POLISHED);
  }

  /** Judges row k from ever tighter enclosures. The values that pass form an interval, so it is enough that both ends agree. */
  #refine(k: number): boolean {
    const { rows, parts } = this.#nonlinearTerms;
    const { x, evaluation } = this.#point;
    const [lower, upper] = [this.#sides.rowLower[rows[k]], this.#sides.rowUpper[rows[k]]];
    const tolerance = this.#tolerances.rows;
    const judgeAt = (sum: Dyadic): Outcome =>
      judgeRange({ sum, positive: max(sum, ZERO) }, lower, upper, tolerance, this.#widening(k));
    const settle = (enclosure: Enclosure): Outcome | undefined => {
      const [first, last] = [judgeAt(enclosure.lower), judgeAt(enclosure.upper)];
      const side = exact(Number.isFinite(first.referent) ? first.referent : 0);
      const onOneSide =
        first.referent === last.referent && exceeds(enclosure.lower, side) === exceeds(enclosure.upper, side);
      const isNarrow =
        Math.abs(first.violation - last.violation) <= ACCURACY * first.violation + NONLINEAR_FLOOR ||
        first.violation === last.violation;
      return first.pass === last.pass && (first.pass || onOneSide) && isNarrow ? first : undefined;
    };
    const known = exactForm(this.#forms.forms, k, x);
    // The kernels fail even a free row whose linear terms are not finite, and it must not count twice.
    if (!known && readsNotFinite(this.#forms.forms, k, x)) this.#counted.add(k);
    const result = known ? refineUntil(known, evaluation, parts[k], settle) : { last: NOT_FINITE };
    let outcome: Outcome;
    if ("answer" in result) {
      outcome = result.answer;
    } else if (this.#states[k] !== DOUBT) {
      return this.#states[k] === PASS;
    } else {
      const { last } = result;
      this.#evaluationErrors.set(k, isEvaluationError(last) ? last : UNDECIDED);
      const nearest = isEvaluationError(last)
        ? undefined
        : [last.lower, last.upper].map(judgeAt).find(({ pass }) => !pass);
      outcome =
        nearest ??
        certainFailure(
          isEvaluationError(last) ? NaN : toDouble(last.lower),
          upper < Infinity ? upper : lower,
          tolerance,
        );
    }
    this.#outcomes.set(k, outcome);
    this.#states[k] = outcome.pass ? PASS : FAIL;
    this.#errors[k] = 0;
    this.values[k] = outcome.value;
    this.residuals[k] =
      outcome.referent === upper && !(outcome.value < lower) ? outcome.violation : 0 - outcome.violation;
    return outcome.pass;
  }
}
