// A solution while its file is being read: what all the formats have in common.

import type { Warning } from "../../base/errors.js";
import { count, label, quote } from "../../base/text.js";
import { type Claim, recordClaim } from "../../model/claim-sources.js";
import { origins } from "../../model/origins.js";
import type { ModelView } from "../../model/sparse.js";
import { spellings } from "../../model/spellings.js";
import type { Solution } from "../../model/types.js";
import { type Lines, MOST_FIELDS, numberIn } from "../lines/lines.js";
import { INFINITE_BOUND } from "../text/limits.js";
import { invalid, ParseError } from "../text/parse-error.js";
import { parseValue } from "../text/value.js";
import { Claims, MOST_KEPT } from "./claims.js";
import { AMBIGUOUS, NameMatcher, UNKNOWN } from "./matcher.js";
import { givesNumber, type MetadataItem, mayHaveMetadata, metadataIn } from "./metadata.js";
import { misreadingOf, misreadingWarning, plainObjective } from "./misreading.js";
import { PartialVector } from "./partial-vector.js";
import { completePyomoDuals } from "./pyomo-rows.js";
import { DigitSurvey, type Printing, roundingOf } from "./rounding.js";
import { RowDuals } from "./row-duals.js";
import { completePulpDual, completeToolColumns, isToolColumn } from "./tool-columns.js";
import { someNames, UnknownNames, WRONG_MODEL } from "./unknown-names.js";
import type { WrittenValues } from "./written-values.js";

/** How a file's values are matched to the model's columns. */
export interface Matching {
  /** Matches values by their order, whatever their names. */
  byPosition?: boolean;
  /** Passes over the values of columns that the model lacks. */
  extraColumns?: "ignore";
  /** Gives NaN for a column that the file leaves out, as the checker's `partial` takes it. */
  partial?: boolean;
}

/** What a file holds in place of a point: a ray over the rows or the columns, or row duals. */
export type VectorKind = "farkas" | "primal" | "duals";

/** A vector is read against a placeholder model, which stands in for `realModel`. */
export interface Vector {
  vector: VectorKind;
  realModel: ModelView;
}

/** Stands for the index of a column that a modelling tool added. UNKNOWN stands for any other that the model lacks. */
const TOOL_COLUMN = -3;

/** Extra lines that are allowed for rows that a solver lists and the model leaves out. */
const SPARE_LINES = 100_000;

export class SolutionDraft {
  /** The model, without its column names if values are matched by position. */
  readonly model: ModelView;
  readonly matching: Matching & Partial<Vector>;
  /** Set if the solution is read as written. The readers then give it the text of every value that they store. */
  readonly written?: WrittenValues;
  readonly columns: NameMatcher;
  readonly rows: NameMatcher;
  survey = new DigitSurvey();
  unknownNames: UnknownNames;
  readonly claims = new Claims();
  bound?: number;
  status?: string;
  /** How the file prints its numbers. Unset for full precision. */
  printing?: Printing;
  /** Whether the solver is known to report a maximisation as the minimisation of its negative. */
  mayNegate = false;
  x: PartialVector;
  colDual: PartialVector;
  readonly rowDuals: RowDuals;
  private readonly toolColumns = new Set<string>();
  /** The format of a file of text. */
  format?: string;
  private readonly warnings: Warning[] = [];
  private isSettled = false;
  private numWithKeywords = 0;

  constructor(model: ModelView, matching: SolutionDraft["matching"] = {}, written?: WrittenValues) {
    this.written = written;
    this.model = matching.byPosition ? { ...model, colNames: undefined } : model;
    this.matching = matching;
    this.columns = new NameMatcher(this.model.colNames, matching.vector === "farkas" || matching.vector === "duals");
    this.rows = new NameMatcher(model.rowNames, true);
    this.unknownNames = this.newUnknownNames();
    this.x = new PartialVector(model.numCols);
    this.colDual = new PartialVector(model.numCols);
    this.rowDuals = new RowDuals(model.numRows);
  }

  /** How many columns have a value so far. */
  get listed(): number {
    return this.x.size;
  }

  /** The claimed objective, as far as the file has been read. */
  get objective(): number | undefined {
    return this.claims.plain?.value;
  }

  /** Takes the objective from its place in a solver's layout. `source` is the text of its line. */
  claim(value: number | undefined, source: string): void {
    if (value !== undefined) this.claims.set({ value, source });
  }

  isColumn(name: string): boolean {
    return this.model.colNames !== undefined && this.columns.has(name);
  }

  /** Forgets the point, for a file that goes on to a better one. */
  restart(): void {
    for (const vector of [this.x, this.colDual]) vector.release();
    this.x = new PartialVector(this.model.numCols);
    this.colDual = new PartialVector(this.model.numCols);
    this.survey = new DigitSurvey();
    this.unknownNames = this.newUnknownNames();
    this.columns.rewind();
    this.written?.restart();
    this.isSettled = false;
  }

  private newUnknownNames(): UnknownNames {
    return new UnknownNames(this.matching.extraColumns ?? (this.matching.vector ? "refuse" : "offer"));
  }

  /**
   * The index of the column that fields `first` to `last` name, or `position` if the line or the model has no names.
   * The index is negative for a name that the model lacks, and the setters accept that too.
   */
  columnIn(lines: Lines, first: number, last: number, position = this.listed): number {
    if (lines.count > MOST_FIELDS) lines.unexpected("a name and its values");
    if (last < first || !this.model.colNames) return this.columnAt(position);
    const j = this.columns.findFields(lines, first, last);
    return j >= 0 ? j : this.unknownColumn(j, lines.text(first, last), lines.number);
  }

  /** As `columnIn`, for a name that stood on `line`. */
  columnNamed(name: string | undefined, position: number | undefined, line: number): number {
    if (name === undefined || !this.model.colNames) return this.columnAt(position ?? this.listed, line);
    const j = this.columns.find(name, position);
    return j >= 0 ? j : this.unknownColumn(j, name, line);
  }

  columnAt(position: number, line?: number): number {
    const { numCols } = this.model;
    if (Number.isInteger(position) && position >= 0 && position < numCols) return position;
    if (position >= numCols && this.matching.extraColumns) return this.unknownColumn(UNKNOWN, `#${position}`, line);
    invalid(`the model has ${count(numCols, "column")}, and none with index ${position}; ${WRONG_MODEL}`, line);
  }

  /** Checks the number of columns that the file states against the model's. */
  expectColumns(stated: number, line?: number): void {
    const { numCols } = this.model;
    if (stated === numCols || (stated > numCols && this.matching.extraColumns)) return;
    invalid(`the file has ${count(stated, "column")} and the model ${numCols}; ${WRONG_MODEL}`, line);
  }

  /** More lines than this cannot belong to the model. */
  get mostLines(): number {
    return 2 * (this.model.numRows + this.model.numCols) + SPARE_LINES * (this.matching.extraColumns ? 100 : 1);
  }

  /** Refuses a file that is far too long for the model. Readers that buffer lines call this to bound their memory. */
  expectAtMost(lines: number): void {
    if (lines > this.mostLines) invalid(`the file is far too long for the model; ${WRONG_MODEL}`);
  }

  setValue(j: number, value: number, line?: number): void {
    if (j === UNKNOWN && this.unknownNames.countValue()) this.settle();
    if (j >= 0 && this.x.has[j]) invalid(`${label("column", j, this.model.colNames)} is given twice`, line);
    if (j >= 0) this.x.set(j, value);
  }

  /** As `setValue`, with field `k` of the current line. */
  setField(j: number, lines: Lines, k: number): void {
    this.setValue(j, lines.value(k));
    this.written?.setValue(j, lines.text(k));
  }

  /** As `setValue`, with a number's text. */
  setText(j: number, text: string, line?: number, lineOfName = line): void {
    this.setValue(j, numberIn(text, line), lineOfName);
    this.written?.setValue(j, text, line);
  }

  replaceValue(j: number, text: string, line: number): void {
    const value = numberIn(text, line);
    if (j >= 0) this.x.set(j, value);
    this.written?.setValue(j, text, line);
  }

  setColDual(j: number, value: number): void {
    if (j >= 0) this.colDual.set(j, value);
  }

  /** Adds the dual of the file's next row, which is row `i` of the model, or has no known name if `i` is negative. */
  addRowDual(i: number, value: number): void {
    this.rowDuals.add(i, value);
  }

  /** Sets all the row duals, unless the file has named a row that the model lacks. */
  setRowDuals(duals: Float64Array, unknownRow?: string): void {
    if (unknownRow === undefined) for (const [i, dual] of duals.entries()) this.addRowDual(i, dual);
    else this.warn("duals-unused", `the duals are left out, because the model has no row ${quote(unknownRow)}`);
  }

  /** Records one item of metadata. `source` is the text of the line that gives it. */
  addMetadata({ kind, text }: MetadataItem, source: string): void {
    if (kind === "status") this.status = text;
    if (kind === "status" || kind === "statistic") return;
    const value = parseValue(text);
    if (value === undefined) this.claims.passOver(source);
    else if (kind === "bound") this.bound = value;
    else if (kind === "possible") this.claims.consider({ value, source });
    else this.claims.state({ value, source });
    if (kind === "stated") this.survey.note(text);
  }

  /** Records the metadata in a line. Returns false if the line has none. */
  readMetadata(text: string): boolean {
    const metadata = metadataIn(text);
    for (const item of metadata) this.addMetadata(item, text);
    return metadata.length > 0;
  }

  /** Reads a comment or a title, which may hold metadata. */
  readComment(text: string): void {
    if (!this.skipsLog(text) && !this.readMetadata(text)) this.skipComment(text);
  }

  /**
   * Skips a comment that has the words of metadata, if a great many have come before it. Such comments are a solver's
   * log, which says nothing of one solution and is slow to parse. They are warned of.
   */
  skipsLog(text: string): boolean {
    const isLog = mayHaveMetadata(text) && ++this.numWithKeywords > MOST_KEPT;
    if (isLog) this.claims.passOver(text);
    return isLog;
  }

  /** Skips a comment or a title that holds no metadata. One that gives a number leads to a warning. */
  skipComment(text: string): void {
    const isComment = /^\s*#/.test(text) && !/obj/i.test(text);
    if (!isComment && givesNumber(text)) this.claims.passOver(text);
  }

  /** Refuses a missing column, in a format that lists every column. */
  expectEveryColumn(): void {
    if (this.settle()) return;
    const missing = label("column", this.x.has.indexOf(0), this.model.colNames);
    const share = `${this.listed} of the model's ${count(this.model.numCols, "column")}`;
    invalid(`${missing} has no value: the file gives ${share}, so it is cut short or belongs to another model`);
  }

  /** Refuses a missing column if the model has no names, in a format that leaves out zeros and gives no positions. */
  expectNamesOrEveryColumn(): void {
    if (!this.model.colNames) this.expectEveryColumn();
  }

  /** Warns of missing columns, in a format that may or may not leave out zeros. */
  noteMissingColumns(): void {
    this.expectNamesOrEveryColumn();
    if (this.settle()) return;
    const missing = count(this.model.numCols - this.listed, "column");
    const first = label("column", this.x.has.indexOf(0), this.model.colNames);
    this.warn("missing-columns", `the solution has no value for ${missing}, first ${first}; 0 is taken`);
  }

  noPoint(line?: number): never {
    invalid(`the file holds no solution${this.status ? `: its status is ${quote(this.status)}` : ""}`, line);
  }

  warn(code: string, message: string): void {
    if (!this.warnings.some((known) => known.message === message)) this.warnings.push({ code, message });
  }

  noteSolutionCount(solutions: number, read: "first" | "last" = "first"): void {
    if (solutions > 1) this.warn("several-solutions", `the file holds ${solutions} solutions, and the ${read} is read`);
  }

  noteUnusedDuals(rowsListed: number): void {
    const cause = `the file's ${count(rowsListed, "row")} cannot be matched to the model's ${this.model.numRows}`;
    this.warn("duals-unused", `the duals are left out, because ${cause}`);
  }

  /** Rethrows a reader's error, unless an unknown column name came before it, which is then reported instead. */
  fail(error: unknown): never {
    if (error instanceof ParseError && !this.matching.extraColumns)
      this.unknownNames.settle(this.listed, this.model.numCols);
    throw error;
  }

  finish(): Solution<Float64Array> {
    const { model, x } = this;
    this.settle(true);
    if (this.matching.partial) for (let j = 0; j < model.numCols; j++) if (!x.has[j]) x.values[j] = NaN;
    const linear = x.kernel?.sumProducts(model.colCost, x.values);
    for (const vector of [x, this.colDual]) vector.release();
    const solution: Solution<Float64Array> = { x: x.values };
    if (this.rowDuals.listed > 0 || (model.numRows === 0 && this.colDual.size > 0)) {
      const rowDual = this.rowDuals.matched((duals) => {
        if (this.rows.respelt) completePyomoDuals(duals, model);
        completePulpDual(duals, this.rows);
      });
      if (rowDual) solution.rowDual = rowDual;
      else this.noteUnusedDuals(this.rowDuals.listed);
      if (rowDual && this.colDual.isWhole) solution.colDual = this.colDual.values;
    }
    const objective = (): number =>
      model.nonlinear ? NaN : plainObjective(model, x.values, linear).value + model.offset;
    const claim = this.settleClaim(objective);
    if (claim) solution.objective = claim.value;
    if (this.bound !== undefined) solution.bound = this.bound;
    if (this.status) solution.status = this.status;
    if (this.printing) solution.rounding = roundingOf(solution, x.has, model, this.printing);
    const misreading = this.matching.vector ? undefined : misreadingOf(solution, model, linear);
    if (misreading === "negated" && this.mayNegate && model.sense === "max") this.negate(solution);
    else if (misreading) this.warnings.push(misreadingWarning(misreading, model));
    if (claim) recordClaim(solution, { value: solution.objective ?? claim.value, source: claim.source });
    origins.set(x.values, { format: this.format, listed: x.isWhole ? undefined : x.has });
    spellings.set(x.values, this.survey.hasFraction ? "fractions" : "decimals");
    this.warnings.push(...this.claims.warnings);
    if (this.warnings.length > 0) solution.warnings = this.warnings;
    return solution;
  }

  private settleClaim(objective: () => number): Claim | undefined {
    const { status = "" } = this;
    const { values } = this.x;
    const claim = this.claims.settle(() => ({
      objective: objective(),
      sum: values.reduce((total, value) => total + value, 0),
    }));
    // Under such a status, an infinite objective speaks of the model, and claims nothing of the point.
    const isUnbounded = /unbounded|unbn?d|dual[ _]?infeasible/i.test(status);
    return isUnbounded && claim && Math.abs(claim.value) >= INFINITE_BOUND ? undefined : claim;
  }

  /** Ends the list of values. Returns true if every column has a value, or the solution may be partial. */
  private settle(omitsZeros = false): boolean {
    const { model, x, unknownNames } = this;
    if (!this.isSettled) {
      unknownNames.settle(x.size, model.numCols);
      if (x.size === 0 && model.numCols > 0 && this.deniesPoint()) this.noPoint();
      const renamed = this.columns.respelt;
      if (renamed) this.warn("columns-renamed", `${quote(renamed[0])} is taken for the model's ${quote(renamed[1])}`);
      for (const { code, message } of unknownNames.warnings) this.warn(code, message);
      this.noteTools([...this.toolColumns], "is not in the model, and is passed over");
      this.written?.settle(x.has, x.values, model.colNames);
      const { vector, realModel } = this.matching;
      if (renamed && vector === "duals" && realModel) completePyomoDuals(x, realModel);
      const completed = completeToolColumns(x, model, this.rows, omitsZeros);
      this.written?.noteCompleted(completed);
      this.noteTools(
        completed.map((j) => model.colNames?.at(j) ?? ""),
        "is not in the solution, and is worked out from the model",
      );
      this.isSettled = true;
    }
    return x.isWhole || this.matching.partial === true;
  }

  /** A file with no values may mean that all are zero, but not if its status or its objective says that it has no point. */
  private deniesPoint(): boolean {
    const { status = "", objective } = this;
    if (/infeas|unbounded|\bno\b|\bnot\b|undefined/i.test(status)) return true;
    return objective === undefined ? !/^$|optimal|feasible/i.test(status) : !(Math.abs(objective) < INFINITE_BOUND);
  }

  private noteTools(names: string[], fate: string): void {
    if (names.length === 0) return;
    this.warn("tool-columns", `a column that a tool has added (${someNames(names[0], names.length)}) ${fate}`);
  }

  private unknownColumn(reason: number, name: string, line?: number): number {
    if (reason === AMBIGUOUS) invalid(`${quote(name)} could be more than one column of the model`, line);
    if (isToolColumn(name, this.model, this.rows)) {
      this.expectAtMost(this.toolColumns.add(name).size);
      return TOOL_COLUMN;
    }
    this.unknownNames.meet(name, line);
    return UNKNOWN;
  }

  private negate(solution: Solution<Float64Array>): void {
    solution.objective = 0 - (solution.objective ?? 0);
    for (const duals of [solution.rowDual, solution.colDual]) duals?.set(duals.map((dual) => 0 - dual));
    this.warn(
      "solver-reading",
      "the solver minimised the negated objective, so the signs of its objective and duals are reversed",
    );
  }
}
