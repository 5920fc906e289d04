// The test of a model's cones. The row kernels give the activities, and cones/ judges them.

import { type ExactSum, exactActivity, exactSumOf } from "../../arithmetic/dyadic/exact-sum.js";
import type { LoadedSystem, RowChanges, Test } from "../../backends/contract/contract.js";
import type { Warning } from "../../base/errors.js";
import { newDoubles } from "../../base/host/memory.js";
import type { Steps } from "../../base/steps.js";
import { count, label } from "../../base/text.js";
import { type ConeFindings, type ConeTrial, conesPass, judgeCones } from "../../cones/judge-cones.js";
import { byEntry, largestByCone, reachByCone } from "../../cones/kinds.js";
import { CONE_SIDES, type ConeSide } from "../../model/cones.js";
import type { Tolerances } from "../../tolerances/resolve.js";
import type { Tolerance } from "../../tolerances/tolerance.js";
import type { LoadedModel, ModelCones } from "../context/loaded-model.js";
import { allPass, merged, named } from "../context/report.js";
import type { Request } from "../context/request.js";

/** Where a model's cones are tested. `activity` is Ax plus any `rowStart`, with the `error` of Measurements. */
export interface ConePoint {
  x: Float64Array;
  activity?: Float64Array;
  error: number;
  rowStart?: Float64Array;
}

/** Each of these rows of a system times x, plus its start, exactly. */
export function exactRows(system: LoadedSystem, rows: number[], x: Float64Array, starts?: Float64Array): ExactSum[] {
  return system
    .rows(rows)
    .map(({ indices, values }, r) =>
      exactActivity({ starts: Int32Array.of(0, values.length), indices, values }, 0, x, starts?.[rows[r]]),
    );
}

export function trialAt(
  { primal }: LoadedModel,
  side: ConeSide,
  { x, activity, error, rowStart }: ConePoint,
  tolerance: Tolerance,
): ConeTrial {
  if (side === "columns")
    return { levels: x, error: 0, tolerance, exactLevels: (columns) => columns.map((j) => exactSumOf(x[j])) };
  const exactLevels = (rows: number[]): ExactSum[] => exactRows(primal, rows, x, rowStart);
  return { levels: activity as Float64Array, error, tolerance, exactLevels };
}

/** For the rows or the columns, the sum of the sizes of each one's terms at `values`. */
export function* magnitudesAt(
  { primal, metadata }: LoadedModel,
  side: ConeSide,
  values: Float64Array,
): Steps<Float64Array> {
  return side === "columns" ? values : yield* primal.rowVector("magnitude", values, newDoubles(metadata.numRows));
}

/** One named test from the findings on each side, and a warning if the limit of work left a cone undecided. */
export function joinFindings(
  { names }: ModelCones,
  findings: ConeFindings[],
  worst: number,
  subject = "",
): { test: Test; warnings: Warning[] } {
  const test = named(
    merged(
      findings.map((own) => own.test),
      worst,
    ),
    (k) => names.get(k),
  );
  const undecided = findings.flatMap((own) => own.undecided);
  if (undecided.length === 0) return { test, warnings: [] };
  const others = undecided.length > 1 ? `; the same holds for ${count(undecided.length - 1, "other cone")}` : "";
  const message =
    `${subject}${label("cone", undecided[0], { at: (k) => names.get(k) })} cannot be decided, and does not pass: ` +
    `it is so near the edge of its tolerance that exact arithmetic reached its limit of work${others}`;
  return { test, warnings: [{ code: "undecided-cone", message }] };
}

/** With `radius`, each cone is widened by the most that moving the point so far can explain. A cone with an unknown member is left open. */
export function* testCones(
  loaded: LoadedModel,
  { tolerances, worst, unknown }: Pick<Request, "tolerances" | "worst" | "unknown">,
  point: ConePoint,
  radius?: Float64Array,
): Steps<{ test: Test; warnings: Warning[] }> {
  const [cones, findings] = [loaded.cones as ModelCones, [] as ConeFindings[]];
  let open = 0;
  for (const side of CONE_SIDES) {
    const own = cones[side];
    if (!own) continue;
    const { table } = own;
    const widen = radius && reachByCone(table, byEntry(table, yield* magnitudesAt(loaded, side, radius)));
    const reads = unknown && byEntry(table, yield* magnitudesAt(loaded, side, Float64Array.from(unknown.columns)));
    const skipped = reads && Uint8Array.from(largestByCone(table, reads), (size) => Number(size > 0));
    open += skipped?.reduce((sum, flag) => sum + flag, 0) ?? 0;
    findings.push(yield* judgeCones(own, { ...trialAt(loaded, side, point, tolerances.cones), widen, skipped }, worst));
  }
  const { test, warnings } = joinFindings(cones, findings, worst);
  if (open > 0) warnings.push({ code: "partial", message: `the missing values leave ${count(open, "cone")} untested` });
  return { test, warnings };
}

/** Whether the rows, bounds, integrality and cones all pass. */
export function* passesWithCones(
  loaded: LoadedModel,
  x: Float64Array,
  tolerances: Tolerances,
  sides: RowChanges | undefined,
): Steps<boolean> {
  const [{ primal }, { rows, columns }] = [loaded, loaded.cones as ModelCones];
  if (columns && !(yield* conesPass(columns, trialAt(loaded, "columns", { x, error: 0 }, tolerances.cones))))
    return false;
  if (!rows) return primal.passes(x, tolerances, sides);
  const activity = yield* primal.spareRowVector();
  const measured = yield* primal.measure(x, tolerances, 0, sides, { values: activity });
  const trial = trialAt(loaded, "rows", { x, activity, error: measured.outputError }, tolerances.cones);
  return allPass(measured.rows, measured.bounds, measured.integrality) && (yield* conesPass(rows, trial));
}
