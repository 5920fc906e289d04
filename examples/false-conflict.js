// The pitfall in Greenberg's note on tolerances. The system
//
//   x1/2 + x2 = 1
//   x1   + x2 = 2      x ≥ 0
//
// has the one solution (2, 0). Each sweep halves the bounds around it, and never reaches it.

import { createModel, reduceBounds } from "feastol";

const model = createModel({
  numRows: 2,
  numCols: 2,
  matrix: [
    [0.5, 1],
    [1, 1],
  ],
  rowLower: [1, 2],
  rowUpper: [1, 2],
  rowNames: ["first", "second"],
  colNames: ["x1", "x2"],
});
const tolerances = { fixVariable: { absolute: 1e-6 }, primalInfeasible: { absolute: 1e-9, relative: 0 } };
const show = ({ colLower, colUpper }) =>
  model.colNames.map((name, j) => `${name} in [${colLower[j]}, ${colUpper[j]}]`).join(", ");

console.log("Fixing at midpoints:");
const careless = reduceBounds(model, { tolerances, fixing: "midpoint", trace: true });
for (const sweep of careless.trace) console.log(`  sweep ${sweep.round}: ${show(sweep)}`);
console.log(`  sweep ${careless.rounds}: ${careless.status}`);
for (const { message } of careless.proof) console.log(`    ${message}`);
for (const { message } of careless.warnings) console.log(`  warning: ${message}`);

console.log("Fixing in the note's order, under the same tolerances:");
const careful = reduceBounds(model, { tolerances });
console.log(`  ${careful.status}: ${show(careful)}`);
