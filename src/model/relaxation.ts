import { type Model, SEMI } from "./types.js";

type Sides = Pick<Model, "rowLower" | "rowUpper" | "colLower" | "colUpper">;

/**
 * The bounds of the LP relaxation: a semi-continuous column may lie anywhere between zero and its range,
 * and a row with an indicator is free. Arrays that do not change are shared with the model.
 */
export function relaxedSides(model: Sides & Pick<Model, "integrality" | "indicators">): Sides {
  let { rowLower, rowUpper, colLower, colUpper } = model;
  const { integrality, indicators } = model;
  if (integrality.includes(2) || integrality.includes(3)) {
    colLower = colLower.map((bound, j) => (integrality[j] & SEMI ? Math.min(bound, 0) : bound));
    colUpper = colUpper.map((bound, j) => (integrality[j] & SEMI ? Math.max(bound, 0) : bound));
  }
  if (indicators?.length) {
    rowLower = rowLower.slice();
    rowUpper = rowUpper.slice();
    for (const { row } of indicators) {
      rowLower[row] = -Infinity;
      rowUpper[row] = Infinity;
    }
  }
  return { rowLower, rowUpper, colLower, colUpper };
}
