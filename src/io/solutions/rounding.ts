// How far printing can have moved each number of a solution.

import { INTEGER, type Model, type Rounding, SEMI, type Solution } from "../../model/types.js";

/** How a file prints its numbers. */
export interface Printing {
  /** Significant digits. */
  digits: number;
  /** Set where the file has a fixed number of decimals instead. */
  decimals?: number;
  /** Numbers that need no more than this many digits are taken as exact. */
  exactDigits?: number;
  advice: string;
  /** The most that printing moved the claimed objective. Default: as for any other number. */
  objective?: number;
  /** Columns whose values are below this size are left out. */
  smallestValue?: number;
  /** Duals below this size are printed as zero. */
  smallestDual?: number;
}

/** Files with no fixed count of digits earn no allowance unless they show at least this many. */
const FEWEST_DIGITS = 6;
/** With this many, they count as full precision. */
const FULL_DIGITS = 15;

const SMALLEST_EXPONENT = -350;
const POWERS = Float64Array.from({ length: 660 }, (_, k) => Number(`1e${k + SMALLEST_EXPONENT}`));

function powerOfTen(exponent: number): number {
  return POWERS[exponent - SMALLEST_EXPONENT] ?? 0;
}

/** Half a unit in the last of `digits` significant digits. Zero is printed only for zero. */
export function halfUnit(value: number, digits: number): number {
  const size = Math.abs(value);
  if (!(size > 0 && size < Infinity)) return 0;
  const near = Math.round(Math.log10(size));
  return powerOfTen((size < powerOfTen(near) ? near - 1 : near) - digits + 1) / 2;
}

/** For an objective that some versions of a solver print to eight decimals, and others to `digits` digits. */
export function objectiveRounding(text: string, value: number, digits: number): number {
  return /\.\d{8}$/.test(text) ? 5e-9 : halfUnit(value, digits);
}

/** Watches the numbers of a file as they are written, to tell how they were printed. */
export class DigitSurvey {
  /** The most significant digits in any number. */
  digits = 0;
  /** The same among those with a fraction: a long whole number is no sign of rounding. */
  private fractionDigits = 0;
  /** The number of decimals while all that have a point share it; NaN once they differ. */
  private decimals?: number;
  private hasPadding = false;

  /** Once true, no other number changes the outcome. */
  get isFull(): boolean {
    return this.digits >= FULL_DIGITS && !(this.hasPadding && this.decimals);
  }

  note(text: string): void {
    const [, whole, fraction, exponent] = /^[+-]?(\d*)(?:\.(\d*))?([ed].*)?$/i.exec(text) ?? [];
    if (whole === undefined) return;
    const written = (whole + (fraction ?? "")).replace(/^0+/, "");
    // The zeros that end a whole number may only be holding places.
    const digits = fraction ? written.length : written.search(/[1-9]0*$/) + 1;
    this.digits = Math.max(this.digits, digits);
    if (!fraction && !exponent) return;
    // Python and others write a whole number as "250000.0".
    if (fraction !== "0") this.fractionDigits = Math.max(this.fractionDigits, digits);
    const decimals = exponent || !fraction ? NaN : fraction.length;
    this.decimals = (this.decimals ?? decimals) === decimals ? decimals : NaN;
    this.hasPadding ||= decimals > 1 && fraction.endsWith("0");
  }

  /** The finest printing that fits what was seen, or undefined where the numbers are to be taken as exact. */
  infer(): Printing | undefined {
    const advice = "Write the values with 17 significant digits.";
    const { digits, decimals = NaN } = this;
    if (this.hasPadding && decimals >= FEWEST_DIGITS && decimals < FULL_DIGITS) return { digits, decimals, advice };
    if (this.hasPadding && decimals > 0) return undefined;
    if (this.fractionDigits < FEWEST_DIGITS || digits >= FULL_DIGITS) return undefined;
    // That one value was rounded is a guess; it must not give a round 1000 beside it room to hide a violation.
    return { digits, exactDigits: digits >> 1, advice };
  }
}

/** `listed` is 1 for each column that the file gives. */
export function roundingOf(
  solution: Solution<Float64Array>,
  listed: Uint8Array,
  model: Model,
  printing: Printing,
): Rounding {
  const { digits, decimals, exactDigits, advice, smallestValue = 0, smallestDual = 0 } = printing;
  const moved = (value: number): number => {
    if (decimals !== undefined) return powerOfTen(-decimals) / 2;
    return exactDigits && Number(value.toPrecision(exactDigits)) === value ? 0 : halfUnit(value, digits);
  };
  const movedDual = (value: number): number => (value === 0 ? smallestDual : moved(value));
  const x = solution.x.map((value, j) => {
    // Within its bounds a column cannot have been further off than this, so a fixed one hides nothing.
    const farthest =
      model.integrality[j] & SEMI ? Infinity : Math.max(value - model.colLower[j], model.colUpper[j] - value, 0);
    const most = Math.min(listed[j] ? moved(value) : smallestValue, farthest) || 0;
    // A whole number printed to its last digit is exact in an integer column, or a big-M row could hide anything.
    return model.integrality[j] & INTEGER && Number.isInteger(value) && most <= 0.5 ? 0 : most;
  });
  const rounding: Rounding = { digits, advice, x };
  if (solution.rowDual) rounding.rowDual = solution.rowDual.map(movedDual);
  if (solution.colDual) rounding.colDual = solution.colDual.map(movedDual);
  if (solution.objective !== undefined) rounding.objective = printing.objective ?? moved(solution.objective);
  return rounding;
}
