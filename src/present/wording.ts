// What a report says, in words that the terminal and the page share.

import type { Test } from "../backends/contract/contract.js";
import { count, figure, label, quote } from "../base/text.js";
import { allPass, meets, type Report, type Requirement, type Tests } from "../checks/context/report.js";
import type { PcxReport } from "../checks/pcx.js";
import { entriesIn, type ModelView } from "../model/sparse.js";
import type { Model } from "../model/types.js";
import type { Convexity } from "../nonlinear/definiteness.js";
import { isChanged, type Tolerances } from "../tolerances/resolve.js";
import { type ConeScene, coneTable } from "./cones.js";

/** For each test: its title, what its offenders are, and what they are compared with. */
const TEST_WORDS: Record<keyof Tests, [title: string, item: string, referent: string]> = {
  rows: ["rows", "row", "bound"],
  bounds: ["bounds", "column", "bound"],
  integrality: ["integrality", "column", "integer"],
  sos: ["special ordered sets", "set", "bound"],
  cones: ["cones", "cone", "offset"],
  objective: ["claimed objective", "", "recomputed"],
  dualColumns: ["dual columns", "column", "cost"],
  dualRows: ["dual rows", "row", "bound"],
  dualCones: ["dual cones", "cone", "cost"],
  reducedCosts: ["reduced costs", "column", "cost"],
  multiplierSigns: ["multiplier signs", "multiplier", "bound"],
  complementarity: ["complementarity", "multiplier", "bound"],
  gradient: ["gradients", "slope", "difference"],
  optimality: ["optimality", "", "bound"],
  dualOptimality: ["dual optimality", "", "bound"],
  gap: ["gap", "", "allowed gap"],
};

const CONVEXITY_WORDS: Record<Convexity, string> = {
  diagonal: "yes: its Hessians are diagonal",
  dominant: "yes, by diagonal dominance",
  cholesky: "yes, by a Cholesky factorisation",
  declared: "declared, and not tested",
  unknown: "not known",
  nonconvex: "no",
};

/** What a model with an optimal point is, where it is not simply convex. */
const OPTIMAL_IN: Partial<Record<Convexity, string>> = {
  declared: "declared convex",
  unknown: "convex to working precision",
  nonconvex: "convex but for an amount too small to matter within its bounds",
};

const BOUND_WORDS = {
  duals: "the bound that its duals give",
  certificate: "the bound that the certificate proves",
  claimed: "a claimed bound, which cannot be verified",
};

/** The tests whose failure makes the solution wrong. A failure of any other only leaves its optimality unshown. */
const DECISIVE: (keyof Tests)[] = ["rows", "bounds", "integrality", "sos", "cones", "objective"];

interface TestLine {
  title: string;
  test: Test;
  result: "pass" | "FAIL" | "not met";
  /** The headings and then a line for each offender, or no lines if there is no offender to show. */
  offenders: string[][];
  /** An "l" or an "r" for each of their columns. */
  align: string;
}

function has({ warnings }: Report, warning: string): boolean {
  return warnings.some(({ code }) => code === warning);
}

/** A MIP's duals usually belong to another LP, so their failures say nothing of the solution. */
function hasMipDuals(report: Report): boolean {
  return has(report, "mip-duals");
}

/** With a `scene`, a cone is shown with its type and members. */
export function testLines(report: Report, scene?: ConeScene): TestLine[] {
  const { tests, verdict } = report;
  const explainsVerdict = verdict === "feasible" && !hasMipDuals(report);
  return (Object.entries(tests) as [keyof Tests, Test][]).map(([name, test]) => {
    if (name === "objective" && has(report, "undefined-objective"))
      return { title: "objective", test, result: "FAIL", offenders: [], align: "" };
    const [title, item, referent] = TEST_WORDS[name];
    const lines = test.worst.map((offender) => [
      offender.name ?? (item ? `${item} ${offender.index}` : title),
      figure(offender.value, 15),
      figure(offender.referent, 15),
      figure(offender.violation),
      figure(offender.allowed),
    ]);
    const decisive = DECISIVE.includes(name);
    const shown = lines.length > 0 && (decisive || explainsVerdict);
    const cones = item === "cone" && scene && coneTable(test.worst, name === "cones" ? scene : { model: scene.model });
    return {
      title,
      test,
      result: test.pass ? "pass" : decisive ? "FAIL" : "not met",
      offenders: shown ? cones || [[item, "value", referent, "violation", "allowed"], ...lines] : [],
      align: cones ? "llrrl" : "lrrrr",
    };
  });
}

function failures({ rows, bounds, integrality, sos, cones }: Tests): string {
  const amounts = [
    [rows, "row"],
    [bounds, "bound"],
    [integrality, "integer column"],
    [sos, "set"],
    [cones, "cone"],
  ] as const;
  return amounts.flatMap(([test, noun]) => (test?.failed ? [count(test.failed, noun)] : [])).join(", ");
}

/** Returns the reason that is printed after the verdict. */
export function headline(report: Report): string {
  const { verdict, proven, tests, bound, dualObjective, stationary, convexity } = report;
  const source = BOUND_WORDS[bound?.source ?? "claimed"];
  const unproved = bound
    ? `it does not meet ${source}`
    : stationary
      ? `it is stationary, but the model is ${convexity === "nonconvex" ? "not" : "not known to be"} convex`
      : stationary === false && !hasMipDuals(report)
        ? "its duals do not show it to be stationary"
        : dualObjective === undefined || hasMipDuals(report)
          ? "there is no bound to judge its optimality by"
          : allPass(tests.dualColumns, tests.dualRows, tests.dualCones, tests.multiplierSigns)
            ? "its duals give no bound"
            : "its duals do not pass, so they give no bound";
  const inConvex = convexity ? ` in a model that is ${OPTIMAL_IN[convexity] ?? "convex"}` : "";
  const reason = {
    infeasible: `the solution fails on ${failures(tests)}`,
    feasible: has(report, "partial")
      ? "the given values pass their tolerances, but there may be no values for the other columns that do"
      : `the solution passes its tolerances; ${unproved}`,
    "near-optimal": `the solution is feasible, and within the allowed gap of ${source}`,
    optimal: proven
      ? "the solution is feasible, and its optimality is proven"
      : bound?.source === "duals"
        ? `the solution is feasible, and passes the dual tolerances${inConvex}; its optimality is not proven`
        : `the solution is feasible, and meets ${source}`,
  }[verdict];
  if (allPass(tests.objective)) return reason;
  return `${reason}; ${has(report, "undefined-objective") ? "ITS OBJECTIVE HAS NO VALUE" : "ITS CLAIMED OBJECTIVE IS WRONG"}`;
}

/** A proven bound allows for underflow, so a bound of 0 comes out as a tiny number. */
function provenBoundText(bound: number | undefined): string {
  return bound && Math.abs(bound) < 1e-300 ? "0, to within 1e-300" : String(bound ?? "none");
}

/** The report's other figures, as a title and a text each. */
export function facts(report: Report, status: string | undefined): [string, string][] {
  const { objective, exactObjective, dualObjective, bound, provenBound, complementarity, stationary, convexity } =
    report;
  const lines: [string, string][] = [["objective", figure(objective, 15)]];
  if (exactObjective !== undefined) lines.push(["objective as written", exactObjective]);
  if (dualObjective !== undefined) lines.push(["dual objective", figure(dualObjective, 15)]);
  if (dualObjective !== undefined || provenBound !== undefined)
    lines.push(["proven bound", provenBoundText(provenBound)]);
  if (stationary !== undefined) lines.push(["stationary", stationary ? "yes" : "no"]);
  if (convexity) lines.push(["convex", CONVEXITY_WORDS[convexity]]);
  if (bound?.source === "claimed") lines.push(["claimed bound", figure(bound.value, 15)]);
  if (complementarity) {
    const { maxViolation, worst } = complementarity;
    const place =
      worst && (worst.name === undefined ? label(worst.kind, worst.index) : `${worst.kind} ${quote(worst.name)}`);
    const detail = worst ? ` at ${place} (multiplier ${figure(worst.multiplier)}, slack ${figure(worst.slack)})` : "";
    lines.push(["complementarity", `${figure(maxViolation)}${detail}`]);
  }
  if (status !== undefined) lines.push(["solver's status", status]);
  return lines;
}

export function pcxLines(report: PcxReport): string[][] {
  return (["primal", "dual", "gap"] as const).flatMap((name) => {
    const test = report[name];
    return test ? [[name, test.pass ? "pass" : "not met", figure(test.residualNorm), figure(test.referentNorm)]] : [];
  });
}

export function sizeOf({
  numRows,
  numCols,
  matrix,
  hessian,
  quadraticRows = [],
  nonlinear,
  cones,
}: Model | ModelView): string {
  const entries = "parts" in matrix ? entriesIn(matrix) : matrix.values.length;
  const products = quadraticRows.reduce((terms, { values }) => terms + values.length, hessian?.values.length ?? 0);
  return [
    ...[count(numRows, "row"), count(numCols, "column"), count(entries, "coefficient")],
    ...(products > 0 ? [count(products, "quadratic term")] : []),
    ...(nonlinear ? ["nonlinear terms"] : []),
    ...(cones ? [count(cones.length, "cone")] : []),
  ].join(", ");
}

export function profileText(tolerances: Tolerances): string {
  return `${tolerances.profile} profile${isChanged(tolerances) ? ", changed" : ""}`;
}

/** Returns the note that follows a verdict which falls short of what is required, or an empty text. */
export function shortfallOf(report: Report, required: Requirement): string {
  if (meets(report, required) || report.verdict === "infeasible") return "";
  if (required === "stationary" && report.stationary === undefined && report.dualObjective === undefined)
    return " (stationarity is required, and needs row duals)";
  return ` (${required === "proven" ? "a proof" : required === "stationary" ? "stationarity" : required} is required)`;
}

/** Whether the command counts the report as a pass: the verdict is enough, and any claimed objective is right. */
export function isAccepted(report: Report, required: Requirement): boolean {
  return meets(report, required) && allPass(report.tests.objective);
}

/** How a report ends: the likely cause of its shortfall, and one next step. */
export type Advice = [cause: string, step: string];
