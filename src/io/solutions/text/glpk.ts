// The solution files of GLPK: raw (glpsol -w), which has no names, and the printed report (glpsol -o).

import { type ModelView, toRows } from "../../../model/sparse.js";
import type { CsrMatrix } from "../../../model/types.js";
import { type Lines, MOST_FIELDS, numberIn, type Reader } from "../../lines/lines.js";
import { cutShort } from "../../text/parse-error.js";
import { MATCH_TOLERANCE } from "../claims.js";
import { marked } from "../format.js";
import { UNKNOWN } from "../matcher.js";
import { halfUnit } from "../rounding.js";
import type { SolutionDraft } from "../solution-draft.js";

/** With these statuses GLPK has no point, and writes zeros in its place. */
const NO_POINT = /UNDEFINED|EMPTY/i;

const STATUSES: Record<string, string> = {
  "bas f f": "OPTIMAL",
  "bas f": "FEASIBLE",
  "bas i": "INFEASIBLE (INTERMEDIATE)",
  "bas n": "INFEASIBLE (FINAL)",
  "ipt o": "OPTIMAL",
  "ipt i": "INFEASIBLE (INTERMEDIATE)",
  "ipt n": "INFEASIBLE (FINAL)",
  "mip o": "INTEGER OPTIMAL",
  "mip f": "INTEGER NON-OPTIMAL",
  "mip n": "INTEGER EMPTY",
};

/** Reads the status and the sense from the heading that both formats start with. Gives the objective's text. */
function readHeading(line: string, draft: SolutionDraft): string | undefined {
  const status = /^Status: (.+)$/i.exec(line)?.[1];
  if (status !== undefined) draft.status = status;
  const [, claim, sense] = /^Objective:.* (\S+) \((MIN|MAX)imum\)$/i.exec(line) ?? [];
  if (sense !== undefined && sense.toLowerCase() !== draft.model.sense) {
    const [did, asked] = [sense.toLowerCase(), draft.model.sense];
    draft.warn("solver-reading", `GLPK ${did}imised the objective, but the model is read as one to ${asked}imise`);
  }
  return claim;
}

interface RawRow {
  activity: number;
  dual: number;
}

/** GLPK rounds an integer column by up to this much after it has computed the activities. */
const INTEGER_TOLERANCE = 1e-5;

/** Tells whether a row of the file has the activity that row `i` of the model has at `x`. */
function fitterFor(
  { integrality }: ModelView,
  { starts, indices, values }: CsrMatrix,
  i: number,
  x: number[],
): (row?: RawRow) => boolean {
  let [activity, allowed] = [0, MATCH_TOLERANCE];
  for (let k = starts[i]; k < starts[i + 1]; k++) {
    const j = indices[k];
    activity += values[k] * x[j];
    allowed += Math.abs(values[k]) * (MATCH_TOLERANCE * Math.abs(x[j]) + (integrality[j] ? INTEGER_TOLERANCE : 0));
  }
  return (row) => row !== undefined && Math.abs(row.activity - activity) <= allowed;
}

const COLUMN_ORDER =
  "the row activities in this file are not those that its values give in this model; the file has no names, so its " +
  "columns may be in another order. Check it against the very file that glpsol solved, or have glpsol write with -o";

/**
 * The duals in the model's order, where the file has another number of rows: glpsol drops the free rows of an MPS
 * file, but keeps those of a MathProg model, its objective among them. A free row has no dual, and the others are
 * known by their activity.
 */
function alignDuals(rows: RawRow[], x: number[], model: ModelView, matrix: CsrMatrix): number[] | undefined {
  const duals: number[] = [];
  let next = 0;
  for (let i = 0; i < model.numRows; i++) {
    if (model.rowLower[i] === -Infinity && model.rowUpper[i] === Infinity) {
      duals.push(0);
      continue;
    }
    const fits = fitterFor(model, matrix, i, x);
    // The objective can equal a tight row beside it. Then the row with the dual is the constraint.
    const givesWay = (): boolean =>
      rows.length - next > model.numRows - i && fits(rows[next + 1]) && rows[next + 1].dual !== 0;
    while (rows[next]?.dual === 0 && (!fits(rows[next]) || givesWay())) next++;
    if (!fits(rows[next])) return undefined;
    duals.push(rows[next++].dual);
  }
  return rows.slice(next).every(({ dual }) => dual === 0) ? duals : undefined;
}

/** Reads "s kind rows columns status… objective". Gives the kind and the number of rows. */
function readSummary(lines: Lines, draft: SolutionDraft): { kind: string; numRows: number } {
  const [, kind, rows, columns, state] =
    /^s (bas|ipt|mip) (\d+) (\d+) (\w(?: \w)?) \S+$/.exec(lines.words().toLowerCase()) ?? [];
  if (kind === undefined) lines.unexpected('"s", the kind of solution, its size, status and objective');
  draft.status ??= STATUSES[`${kind} ${state}`] ?? STATUSES[`${kind} ${state[0]}`] ?? "UNDEFINED";
  if (state.startsWith("u") || (kind === "mip" && state === "n")) draft.noPoint();
  draft.expectColumns(Number(columns));
  draft.expectAtMost(Number(rows));
  draft.claim(lines.value(lines.count - 1), lines.words());
  return { kind, numRows: Number(rows) };
}

function* readGlpkRaw(lines: Lines, draft: SolutionDraft): Reader<void> {
  const rows: RawRow[] = [];
  const x: number[] = [];
  let summary: { kind: string; numRows: number } | undefined;
  for (;;) {
    if (!(lines.next() || (yield))) cutShort('without "e o f"');
    const type = lines.text(0).toLowerCase();
    if (type === "c") {
      readHeading(lines.words().slice(2), draft);
    } else if (summary === undefined) {
      summary = readSummary(lines, draft);
    } else if (type === "e" && rows.length === summary.numRows) {
      break;
    } else {
      const { kind, numRows } = summary;
      const [wanted, number] = rows.length < numRows ? ["i", rows.length + 1] : ["j", x.length + 1];
      const at = kind === "bas" ? 3 : 2;
      if (type !== wanted || lines.count !== at + (kind === "mip" ? 1 : 2) || lines.decimal(1) !== number) {
        lines.unexpected(`"${wanted} ${number}" and its values`);
      }
      const [value, dual] = [lines.value(at), kind === "mip" ? 0 : lines.value(at + 1)];
      if (type === "i") {
        rows.push({ activity: value, dual });
      } else {
        draft.setField(draft.columnAt(x.length), lines, at);
        if (kind !== "mip") draft.setColDual(draft.columnAt(x.length), dual);
        x.push(value);
      }
    }
  }
  if (lines.next() || (yield)) draft.claims.passOver(lines.line());
  draft.expectEveryColumn();
  draft.printing = { digits: 15, advice: "GLPK writes no more digits to a file; its API gives full precision." };
  const { model } = draft;
  const matrix = toRows(model.matrix, model.numRows);
  const isAligned = rows.length === model.numRows;
  const duals = isAligned ? rows.map(({ dual }) => dual) : alignDuals(rows, x, model, matrix);
  if (!duals || (isAligned && !rows.every((row, i) => fitterFor(model, matrix, i, x)(row))))
    draft.warn("column-order", COLUMN_ORDER);
  if (summary.kind === "mip") return;
  if (duals === undefined) draft.noteUnusedDuals(rows.length);
  for (const dual of duals ?? []) draft.addRowDual(UNKNOWN, dual);
}

/** Where the marginal's field starts, counted from the end of the activity's: two bounds lie between. */
const MARGINAL_GAP = 28;

/**
 * Reads what follows a name, from field `first` on: any status or "*", the activity, any bounds, any marginal. HiGHS
 * gives a superbasic row or column the status "??". `at` is the activity's field, which must be a number.
 */
function readPrinted(lines: Lines, first: number): { at: number; dual: number } {
  const at = /^(\*|B|N[LUFS]|\?\?)$/i.test(lines.text(first)) ? first + 1 : first;
  lines.value(at);
  const last = lines.count - 1;
  // Fields may be blank, so only its position tells a marginal from a bound. A nonbasic row or column always has one.
  const hasMarginal = /^N/i.test(lines.text(first)) || lines.starts[last] - lines.ends[at] > MARGINAL_GAP;
  return { at, dual: hasMarginal && !/^eps$/i.test(lines.text(last)) ? lines.value(last) : 0 };
}

function* readGlpkPrint(lines: Lines, draft: SolutionDraft): Reader<void> {
  let table: { ofRows: boolean; hasDuals: boolean } | undefined;
  for (;;) {
    if (!(lines.next() || (yield))) {
      draft.warn("cut-short", 'the file may be cut short: it ends without "End of output"');
      break;
    }
    if (table === undefined || !/^\d+$/.test(lines.text(0))) {
      const line = lines.words();
      const kind = /^No\. (Row|Column) name/i.exec(line)?.[1];
      if (kind !== undefined) table = { ofRows: /row/i.test(kind), hasDuals: /Marginal$/i.test(line) };
      else if (/conditions:$|^End of output/i.test(line)) break;
      else if (table !== undefined && !line.startsWith("--")) lines.unexpected("a line of a GLPK table");
      const claim = readHeading(line, draft);
      if (claim !== undefined) draft.claim(numberIn(claim), line);
      if (NO_POINT.test(draft.status ?? "")) draft.noPoint();
      continue;
    }
    // A subscript of a MathProg name may hold blanks, which glpsol makes underscores when it writes the model.
    const last = /^\s*\d+\s+([^\s[]+\[[^\]]*\])/.exec(lines.line())?.[1].split(/\s+/, MOST_FIELDS / 2).length ?? 1;
    const name = lines.text(1, last).replaceAll(" ", "_");
    const position = lines.decimal(0) - 1;
    const index = table.ofRows ? draft.rows.find(name) : draft.columnNamed(name, position, lines.number);
    // A long name has a line to itself.
    const alone = lines.count === last + 1;
    if (alone && !(lines.next() || (yield))) cutShort("after a name");
    const { at, dual } = readPrinted(lines, alone ? 0 : last + 1);
    if (!table.ofRows) draft.setField(index, lines, at);
    if (table.hasDuals && table.ofRows) draft.addRowDual(index, dual);
    else if (table.hasDuals) draft.setColDual(index, dual);
  }
  draft.expectEveryColumn();
  const advice = "Have glpsol write the solution with -w in place of -o, which keeps 15 digits.";
  draft.printing = { digits: 6, advice, objective: halfUnit(draft.objective ?? 0, 10), smallestDual: 1e-9 };
}

export const glpkRaw = marked(/^(c Problem:|s (bas|ipt|mip) \d+ \d+ )/im, readGlpkRaw);
export const glpkPrint = marked(/^Problem:.*\nRows:/im, readGlpkPrint);
