/**
 * How far a value v may stray past its referent V:
 *
 * - `referent`: absolute + relative·|V|
 * - `symmetric`: absolute + relative·(|V| + |v|)
 * - `largest`: max(absolute, relative·|V|, relative·|v|)
 * - `value`: max(absolute, relative·|v|)
 * - `terms`: max(absolute, relative·|V|, relative·P), where P is the sum of v's positive terms
 *
 * The kernels know a form by its position here.
 */
export const FORMS = ["referent", "symmetric", "largest", "value", "terms"] as const;
export type Form = (typeof FORMS)[number];

export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
  readonly form: Form;
}

export function tolerance(absolute: number, relative = 0, form: Form = "referent"): Tolerance {
  return Object.freeze({ absolute, relative, form });
}
