// A first-order LP solver (the primal-dual hybrid gradient method, with restarts) in which feastol does every
// product with the matrix and decides when to stop.
//
//   node examples/first-order.js [MODEL]

import { createChecker, norm } from "feastol";
import { readModel } from "feastol/io";

const RESTART_EVERY = 200;
const MOST_ITERATIONS = 2_000_000;

const model = await readModel(process.argv[2] ?? new URL("plant.mps", import.meta.url));
const { numRows, numCols, rowLower, rowUpper, colLower, colUpper, colCost } = model;
const sign = model.sense === "min" ? 1 : -1;
const checker = createChecker(model, { relaxation: true });
const clamp = (value, lower, upper) => Math.min(Math.max(value, lower), upper);

/** ‖A‖₂ by power iteration. The reduced costs of y are c − Aᵀy. */
function matrixNorm() {
  let vector = Float64Array.from({ length: numCols }, (_, j) => Math.sin(j + 1));
  let size = 1;
  for (let k = 0; k < 100; k++) {
    vector = checker.reducedCosts(checker.activity(vector)).map((d, j) => colCost[j] - d);
    size = norm(vector) || 1;
    vector = vector.map((value) => value / size);
  }
  return Math.sqrt(size);
}

const step = 0.9 / matrixNorm();
const x = colLower.map((lower, j) => clamp(0, lower, colUpper[j]));
const y = new Float64Array(numRows);
const [d, ahead, xSum] = [0, 1, 2].map(() => new Float64Array(numCols));
const [activity, ySum] = [0, 1].map(() => new Float64Array(numRows));

function iterate() {
  checker.reducedCosts(y, d);
  for (let j = 0; j < numCols; j++) {
    const next = clamp(x[j] - step * sign * d[j], colLower[j], colUpper[j]);
    ahead[j] = 2 * next - x[j];
    x[j] = next;
    xSum[j] += next;
  }
  checker.activity(ahead, activity);
  for (let i = 0; i < numRows; i++) {
    const level = activity[i] - (sign * y[i]) / step;
    y[i] = sign * step * (clamp(level, rowLower[i], rowUpper[i]) - level);
    ySum[i] += y[i];
  }
}

function restartFromAverage() {
  x.set(xSum.map((sum) => sum / RESTART_EVERY));
  y.set(ySum.map((sum) => sum / RESTART_EVERY));
  xSum.fill(0);
  ySum.fill(0);
}

// The tolerances start a million times looser than the checker's, and tighten each time the rule is met.
const STAGES = 3;
const tolerancesAt = checker.toleranceSchedule({ factor: 1e6, iterations: STAGES });
let iteration = 0;
for (let stage = 0; stage <= STAGES; stage++) {
  const options = { tolerances: tolerancesAt(stage) };
  while (true) {
    const { stop, failed } = checker.termination({ x, rowDual: y }, options);
    if (stop) break;
    if (++iteration > MOST_ITERATIONS) throw new Error(`no convergence: the rule still fails on ${failed}`);
    iterate();
    if (iteration % RESTART_EVERY === 0) restartFromAverage();
  }
  console.log(
    `iteration ${iteration}: the rule is met with rows within ${options.tolerances.rows.absolute.toPrecision(1)}`,
  );
}

const { verdict, objective } = checker.check({ x, rowDual: y });
console.log(`${verdict}: objective ${objective}`);
