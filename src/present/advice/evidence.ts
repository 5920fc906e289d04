// The evidence that advice rests on. Where a flag is to be advised, the check is run again with it.

import type { Offender } from "../../backends/contract/contract.js";
import { label } from "../../base/text.js";
import { meets, type Report, type Requirement } from "../../checks/context/report.js";
import type { CheckOptions } from "../../checks/context/request.js";
import type { RayReport } from "../../checks/optimality/rays.js";
import type { RayKind } from "../../io/ray.js";
import { rowOf } from "../../model/csr.js";
import { origins } from "../../model/origins.js";
import { type ModelView, selectRows } from "../../model/sparse.js";
import { INTEGER, type RowEntries, SEMI, type Solution } from "../../model/types.js";
import type { Profile } from "../../tolerances/profiles.js";

/** A check that has been run. */
export interface CheckCase {
  model: ModelView;
  solution: Solution & { x: Float64Array };
  report: Report;
  required: Requirement;
  options: CheckOptions & { asWritten?: boolean };
  /** Whether the model was checked as a MIP, which its relaxation is not. */
  isMip: boolean;
  /** Checks a solution against the same model, with some options changed. */
  recheck(solution: Solution, changes: CheckOptions): Report;
}

/** The text of the report's first warning with this code. */
export function warningOf({ report }: { report: Pick<RayReport, "warnings"> }, code: string): string | undefined {
  return report.warnings?.find((warning) => warning.code === code)?.message;
}

/** The solver that wrote the solution's file, if that is known. A format's name starts with that of its solver. */
export function writerOf({ solution }: CheckCase): string | undefined {
  return /^ipopt/i.test(solution.status ?? "") ? "ipopt" : origins.get(solution.x)?.format?.split("-")[0];
}

const FEASIBILITY_TESTS = ["rows", "bounds", "integrality", "sos", "cones"];

export function failsOnly({ report }: CheckCase, ...names: string[]): boolean {
  const failing = Object.entries(report.tests).filter(([name, { pass }]) => !pass && FEASIBILITY_TESTS.includes(name));
  return failing.length > 0 && failing.every(([name]) => names.includes(name));
}

/** Checks feasibility alone, which takes one pass over the matrix. */
function recheckPoint({ solution, recheck }: CheckCase, changes: CheckOptions, x = solution.x): Report {
  return recheck({ x }, { prove: false, allowRounding: false, ...changes });
}

/** The worst failures of a test, even if the user asked for none to be listed. */
export function offenders(checked: CheckCase, name: "rows" | "bounds" | "cones"): Offender[] {
  const { pass = true, worst = [] } = checked.report.tests[name] ?? {};
  return pass || worst.length > 0 ? worst : (recheckPoint(checked, { worst: 1 }).tests[name]?.worst ?? []);
}

/** Whether the file lists integer columns and no others, and passes once the rest are taken as unknown. */
export function listsOnlyIntegers(checked: CheckCase): boolean {
  const { model, solution, options } = checked;
  const listed = origins.get(solution.x)?.listed;
  if (!listed?.includes(1) || options.partial || options.asWritten) return false;
  const isInteger = (j: number): boolean => (model.integrality[j] & INTEGER) !== 0;
  if (listed.some((has, j) => has && !isInteger(j)) || listed.every((_, j) => isInteger(j))) return false;
  const x = solution.x.map((value, j) => (listed[j] ? value : NaN));
  return recheckPoint(checked, { partial: true }, x).verdict !== "infeasible";
}

/** Ipopt moves each bound b out by this share of max(1, |b|). Newer versions move it by no more than IPOPT_MOST. */
const IPOPT_SHARE = 1e-8;
const IPOPT_MOST = 1e-4;

/** Whether each listed failure is of the size of Ipopt's move. Its barrier keeps the point a little inside that. */
export function failsByIpoptsMove(checked: CheckCase): boolean {
  if (!failsOnly(checked, "rows", "bounds")) return false;
  const least = writerOf(checked) === "ipopt" ? 0.5 : 0.95;
  const failures = [...offenders(checked, "rows"), ...offenders(checked, "bounds")];
  const fits = ({ violation, referent }: Offender): boolean => {
    const move = IPOPT_SHARE * Math.max(1, Math.abs(referent));
    return [move, Math.min(move, IPOPT_MOST)].some((size) => violation >= least * size && violation <= 1.01 * size);
  };
  return failures.length > 0 && failures.every(fits);
}

/** The loosest profile, OSQP's, allows this share of 1 + |bound|. */
const LOOSEST = 1e-3;

/** Whether a profile mends the shortfall: it makes an infeasible point feasible, or a feasible one what is required. */
export function passesProfile(checked: CheckCase, profile: Profile): boolean {
  const { report, solution, required, recheck } = checked;
  const changes: CheckOptions = { tolerances: profile, prove: false, worst: 0 };
  if (report.verdict !== "infeasible")
    return !meets(report, required) && required !== "proven" && meets(recheck(solution, changes), required);
  const isSmall = ({ violation, referent }: Offender): boolean => violation <= LOOSEST * (1 + Math.abs(referent));
  const { rows, bounds, integrality } = report.tests;
  if (![rows, bounds, integrality].every(({ worst }) => worst.every(isSmall))) return false;
  return recheckPoint(checked, changes).verdict !== "infeasible";
}

/** The loosest integrality tolerance that solvers have by default. */
export const SOLVERS_INTEGRALITY = 1e-5;
/** The least coefficient that counts as a big M, as a multiple of the smallest in its row. */
const BIG_M = 1e3;

/** How many of the worst rows must each show a cause. A row costs a whole pass over a matrix stored by columns. */
const ROWS_SEARCHED = 3;

function entriesOf({ matrix, numRows }: ModelView, row: number): RowEntries {
  return rowOf(selectRows(matrix, numRows, Int32Array.of(row)), 0);
}

interface Leak {
  row: string;
  column: string;
  coefficient: number;
}

/** A big M that explains a row's failure: the row would hold if the M's integer column moved by what solvers allow. */
function leakIn(
  { model, solution: { x } }: CheckCase,
  { index, value, referent, violation }: Offender,
): Leak | undefined {
  const { indices, values } = entriesOf(model, index);
  const smallest = values.reduce((least, entry) => (entry ? Math.min(least, Math.abs(entry)) : least), Infinity);
  const least = Math.max(BIG_M * smallest, violation / SOLVERS_INTEGRALITY);
  const k = indices.findIndex((j, k) => {
    const hasRoom = values[k] * (referent - value) > 0 ? x[j] < model.colUpper[j] : x[j] > model.colLower[j];
    return (model.integrality[j] & INTEGER) !== 0 && Math.abs(values[k]) >= least && hasRoom;
  });
  if (k < 0) return undefined;
  const [row, column] = [label("row", index, model.rowNames), label("column", indices[k], model.colNames)];
  return { row, column, coefficient: values[k] };
}

/** The leak of the worst row, if the next worst leak too. Solvers that round the integer columns to print them leave this. */
export function leakingTerm(checked: CheckCase): Leak | undefined {
  if (!checked.isMip || !failsOnly(checked, "rows")) return undefined;
  const [worst, ...next] = offenders(checked, "rows").slice(0, ROWS_SEARCHED);
  const leak = worst && leakIn(checked, worst);
  return leak && next.every((offender) => leakIn(checked, offender)) ? leak : undefined;
}

/** GLPK's presolver drops a row as redundant if it would move a column's bound b by less than this, plus 1e-6·|b|. */
const GLPK_LEAST_MOVE = 1e-3;

/** Whether GLPK wrote the point, and each of the worst rows would hold if one column moved by what its presolver ignores. */
export function failsByGlpksPresolve(checked: CheckCase): boolean {
  if (writerOf(checked) !== "glpk" || !failsOnly(checked, "rows")) return false;
  const { model, solution } = checked;
  const isNear = ({ index, violation }: Offender): boolean => {
    const { indices, values } = entriesOf(model, index);
    return indices.some(
      (j, k) => violation <= Math.abs(values[k]) * (GLPK_LEAST_MOVE + 1e-6 * Math.abs(solution.x[j])),
    );
  };
  return offenders(checked, "rows").slice(0, ROWS_SEARCHED).every(isNear);
}

/** Whether exact SCIP can write a certificate for the model: it must be linear, with integrality its only logic. */
export function isCertifiable({ model }: CheckCase): boolean {
  const { hessian, quadraticRows, nonlinear, cones, sos, indicators, integrality } = model;
  const hasLogic = sos?.length || indicators?.length || integrality.some((kind) => kind & SEMI);
  return !(hessian || quadraticRows?.length || nonlinear || cones || hasLogic);
}

/** One way to take a ray's file. */
export interface RayReading {
  kind: RayKind;
  negate: boolean;
  /** Undefined stands for the default. */
  tolerance?: number;
}

/** A ray that has been checked. */
export interface RayCase {
  given: RayReading;
  report: RayReport;
  hasCones: boolean;
  /** The kinds that the file can be read as, starting with the one that was checked. */
  kinds: RayKind[];
  recheck(reading: RayReading, prove: "limited" | false): RayReport;
}

/** The last is the loosest that first-order solvers use by default. */
const RAY_TOLERANCES = [1e-7, 1e-6, 1e-5, 1e-4, 1e-3];

/** The reading under which a failing ray passes. A change of sign or kind is preferred to a looser tolerance. */
export function passingReading({ given, report, kinds, recheck }: RayCase): RayReading | undefined {
  if (report.pass) return undefined;
  const passes = (reading: RayReading): boolean => recheck(reading, false).pass;
  const tolerances = [given.tolerance, ...RAY_TOLERANCES.filter((tolerance) => tolerance > (given.tolerance ?? 0))];
  const hopeful = kinds
    .flatMap((kind) => [given.negate, !given.negate].map((negate) => ({ kind, negate })))
    .filter((reading) => passes({ ...reading, tolerance: tolerances.at(-1) }));
  return tolerances.flatMap((tolerance) => hopeful.map((reading) => ({ ...reading, tolerance }))).find(passes);
}
