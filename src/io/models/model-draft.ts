// A model while its file is being read: what MPS and LP have in common.

import { grown } from "../../base/host/memory.js";
import { label, quote } from "../../base/text.js";
import { modelOfView, validateReadModel } from "../../model/model.js";
import { inOnePart, type ModelView, type SparseMatrix, toRows } from "../../model/sparse.js";
import { type ConeInput, INTEGER, type Indicator, type Model } from "../../model/types.js";
import type { ScanKernel } from "../scan/kernel.js";
import { NameTable, viewOf } from "../scan/name-table.js";
import { invalid } from "../text/parse-error.js";
import type { Dialect } from "./dialects.js";
import { Entries, forEachRepeat } from "./entries.js";
import { Notes } from "./notes.js";
import { QuadraticDraft } from "./quadratic-draft.js";
import { asBound, type Bounds, LOWER_GIVEN, MARKED, narrowBinaries, settleBounds, UPPER_GIVEN } from "./settle.js";
import { refuseAsWritten, type WrittenDraft } from "./written-draft.js";

const MOST_GROWTH = 2 ** 26;

export interface Rows {
  /** Whether the runs of entries belong to rows or to columns. */
  by: SparseMatrix["by"];
  rowLower: Float64Array;
  rowUpper: Float64Array;
  rowNames: NameTable;
}

/** A model as its file gives it. */
export interface FileModel extends ModelView {
  rowNames: NameTable;
  colNames: NameTable;
}

/** Converts a model that was read into plain data. The names of an .nl model, if it has any, are strings already. */
export function plainModel(view: ModelView): Model {
  const { rowNames, colNames } = view;
  // Large allocations set off the garbage collector, so they come before there are strings for it to visit.
  const model = modelOfView(view);
  const areTables = rowNames instanceof NameTable && colNames instanceof NameTable;
  return areTables ? { ...model, rowNames: rowNames.texts(), colNames: colNames.texts() } : model;
}

export interface OpenSos {
  type: 1 | 2;
  name?: string;
  columns: number[];
  weights: number[];
}

export class ModelDraft {
  readonly dialect: Dialect;
  readonly notes: Notes;
  /** Set if the model is read as written. The readers then give it the text of every number that they store. */
  readonly written?: WrittenDraft;
  readonly columns = new NameTable();
  readonly entries = new Entries();
  readonly quadratic = new QuadraticDraft(this.columns);
  readonly sos: OpenSos[] = [];
  readonly indicators: Indicator[] = [];
  readonly cones: ConeInput[] = [];
  sense: "min" | "max" = "min";
  offset = 0;
  /** Whether a sum has overflowed, or a side is NaN. Only then need the vectors be validated, to name the place. */
  hasInvalidNumber = false;
  /** Set once the reader has used the scanner's kernels, which then also complete the model. */
  kernel?: ScanKernel;
  /** A column's bounds are valid only where `given` says so. The two arrays grow only as far as bounds are set. */
  private lower: Float64Array = new Float64Array(0);
  private upper: Float64Array = new Float64Array(0);
  private cost = new Float64Array(256);
  private given = new Uint8Array(256);
  integrality = new Uint8Array(256);
  /** Maps each column that repeats the name of an earlier column to that earlier column. */
  private readonly firstOfName = new Map<number, number>();

  constructor(dialect: Dialect, written?: WrittenDraft) {
    this.dialect = dialect;
    this.written = written;
    this.notes = new Notes(dialect);
  }

  /** The index of the column with this name, which is added if it is new. */
  column(view: DataView, start: number, end: number): number {
    const j = this.columns.intern(view, start, end);
    if (j === this.cost.length) {
      // Grow in large steps, since untouched pages cost nothing and copying does.
      const length = Math.min(16 * j, j + MOST_GROWTH);
      this.cost = grown(this.cost, length);
      this.given = grown(this.given, length);
      this.integrality = grown(this.integrality, length);
    }
    return j;
  }

  /** Makes room for the kernels to add this many columns and bytes of names, and gives the columns' arrays. */
  reserveColumns(
    kernel: ScanKernel,
    more: number,
    bytes: number,
  ): [costs: Float64Array, given: Uint8Array, integrality: Uint8Array] {
    this.kernel = kernel;
    if (more > 0) this.columns.reserve(kernel, more, bytes);
    this.cost = kernel.grown(this.cost, this.columns.length + more + 1);
    this.given = kernel.hold(this.given, this.cost.length);
    this.integrality = kernel.hold(this.integrality, this.cost.length);
    return [this.cost, this.given, this.integrality];
  }

  /** The bounds of all the columns so far, where any kernel can reach them. */
  boundTargets(kernel = this.kernel): Bounds {
    const numCols = this.columns.length;
    if (kernel) this.reserveColumns(kernel, 0, 0);
    if (this.lower.length < numCols) this.growBounds();
    else if (kernel) [this.lower, this.upper] = [kernel.hold(this.lower), kernel.hold(this.upper)];
    return [this.lower.subarray(0, numCols), this.upper.subarray(0, numCols), this.given.subarray(0, numCols)];
  }

  /** The column that gets the entries when the name of `j` comes back in COLUMNS. Bounds go to the first of a name. */
  returnTo(j: number): number {
    const describe = (): string => `${this.columnLabel(j)} comes back later in COLUMNS, and is read as one column`;
    this.notes.disagreement("repeatedColumn", () => `${describe()}, where HiGHS and CBC make two`);
    if (this.dialect.repeatedColumn !== "separate") return j;
    // Until the file has been read, the second column has a placeholder name that no line can hold.
    const second = this.column(...viewOf(`\n${this.columns.length}`));
    this.firstOfName.set(second, j);
    return second;
  }

  /** Whether `addCost` accepts a second cost for a column. */
  get takesAnyCost(): boolean {
    return this.dialect.repeatedEntries !== "refuse";
  }

  columnLabel(j: number): string {
    return `column ${quote(this.columns.text(this.firstOfName.get(j) ?? j))}`;
  }

  /** Makes the column an integer by an MPS marker, which also bears on its default upper bound. */
  mark(j: number): void {
    this.integrality[j] |= INTEGER;
    this.given[j] |= MARKED;
  }

  addCost(j: number, value: number): void {
    if (this.cost[j] === 0 || value === 0 || this.addsRepeat("the objective", j)) this.cost[j] += value;
    if (!Number.isFinite(this.cost[j])) this.hasInvalidNumber = true;
  }

  /** `text` is the value as written, which may be left out for 0, 1 or an infinity. */
  setLower(j: number, value: number, text?: string): void {
    this.written?.setLower(j, text ?? String(value));
    if (j >= this.lower.length) this.growBounds();
    if (this.given[j] & LOWER_GIVEN) this.noteNewBound(j, this.lower[j], value);
    this.lower[j] = asBound(value);
    this.given[j] |= LOWER_GIVEN;
  }

  setUpper(j: number, value: number, text?: string): void {
    this.written?.setUpper(j, text ?? String(value));
    if (j >= this.lower.length) this.growBounds();
    if (this.given[j] & UPPER_GIVEN) this.noteNewBound(j, this.upper[j], value);
    this.upper[j] = asBound(value);
    this.given[j] |= UPPER_GIVEN;
  }

  /** Makes the columns integers, and narrows the bounds that they have to [0, 1]. */
  narrowToBinary(binaries: Int32Array): void {
    if (binaries.length === 0) return;
    if (this.written) for (const j of binaries) this.written.narrowToBinary(j);
    const { times, first } = narrowBinaries(this.boundTargets(), this.integrality, binaries, this.kernel);
    const describe = (): string => `binary ${this.columnLabel(first)} has wider bounds, which are cut to [0, 1]`;
    this.notes.add("binary-bounds", describe, "; some readers keep them", times);
  }

  noteUnusedColumn(j: number, place: string): void {
    this.notes.add("unused-column", () => `${this.columnLabel(j)} first appears in ${place}`, "; is it misspelt?");
  }

  noteUserCut(name: string): void {
    const reason = "a cut guides the solver, and a solution need not satisfy it";
    this.notes.add("user-cuts", () => `user cut ${quote(name)} is left out`, `: ${reason}`);
  }

  finish({ by, rowLower, rowUpper, rowNames }: Rows): FileModel {
    const [numRows, numCols] = [rowNames.length, this.columns.length];
    if (this.written && this.quadratic.isUsed) refuseAsWritten("a quadratic model");
    if (this.written && this.cones.length > 0) refuseAsWritten("a model with cones");
    if (by === "columns") this.entries.padTo(numCols);
    let matrix = this.entries.finish(by, numRows);
    const { mayRepeat } = this.entries;
    this.settleDefaultBounds();
    if (mayRepeat) {
      const rows = toRows(matrix, numRows);
      forEachRepeat(rows, numCols, (i, k) => {
        if (!this.addsRepeat(label("row", i, rowNames), rows.indices[k])) rows.values[k] = 0;
      });
      matrix = inOnePart(rows);
    }
    const warnings = this.notes.warnings();
    const colNames = this.columnNames();
    const read = {
      numRows,
      numCols,
      matrix,
      rowLower,
      rowUpper,
      colLower: this.lower.subarray(0, numCols),
      colUpper: this.upper.subarray(0, numCols),
      colCost: this.cost.subarray(0, numCols),
      offset: this.offset,
      sense: this.dialect.sense ?? this.sense,
      integrality: this.integrality.subarray(0, numCols),
      rowNames,
      colNames,
      sos: this.sos.length > 0 ? this.sos : undefined,
      indicators: this.indicators.length > 0 ? this.indicators : undefined,
      cones: this.cones,
      warnings: warnings.length > 0 ? warnings : undefined,
    };
    return {
      ...validateReadModel(read, { mayRepeat, readsNumbers: this.hasInvalidNumber }),
      ...this.quadratic.finish(),
      rowNames,
      colNames,
    };
  }

  private columnNames(): NameTable {
    const { columns, firstOfName } = this;
    if (firstOfName.size === 0) return columns;
    return NameTable.of(columns.texts().map((_, j, names) => names[firstOfName.get(j) ?? j]));
  }

  /** Bounds mostly come after the last new column, so the first allocation is usually the final one. */
  private growBounds(): void {
    const length = Math.max(this.columns.length, 2 * this.lower.length);
    [this.lower, this.upper] = [this.lower, this.upper].map(
      (bounds) => this.kernel?.hold(bounds, length) ?? grown(bounds, length),
    );
    // Every upper bound is written, but most lower ones stay 0.
    this.kernel?.touchAhead(this.upper, this.columns.length);
  }

  /** Whether a second coefficient of column `j` in `place` is to be added to the first. */
  private addsRepeat(place: string, j: number): boolean {
    const describe = (): string => `${this.columnLabel(j)} has a second coefficient in ${place}`;
    if (this.dialect.repeatedEntries === "refuse") invalid(describe());
    this.notes.disagreement("repeatedEntries", () => `${describe()}, which is added to the first`);
    return this.dialect.repeatedEntries !== "first";
  }

  private noteNewBound(j: number, old: number, value: number): void {
    if (!Number.isFinite(old) || old === value) return;
    this.notes.add("repeated-bound", () => `${this.columnLabel(j)} has its bound ${old} replaced by a later ${value}`);
  }

  private settleDefaultBounds(): void {
    const {
      dialect: { markerBounds, negativeUpper },
      notes,
    } = this;
    const [alone, withLower, negative] = settleBounds(
      this.boundTargets(),
      [
        markerBounds === "unbounded" ? Infinity : 1,
        markerBounds === "keep-upper" ? 1 : Infinity,
        negativeUpper === "free-lower" ? -Infinity : 0,
      ],
      this.kernel,
    );
    const cases = [
      {
        ...alone,
        name: "markerBounds",
        other: "unbounded",
        says: (column: string) => `integer ${column} has no bounds, and is read as binary`,
      },
      {
        ...withLower,
        name: "markerBounds",
        other: "keep-upper",
        says: (column: string) => `integer ${column} has only a lower bound, and is given no upper`,
      },
      {
        ...negative,
        name: "negativeUpper",
        other: "free-lower",
        says: (column: string) => `${column} has the upper bound ${this.upper[negative.first]}, and its lower stays 0`,
      },
    ] as const;
    for (const { name, other, says, first, times } of cases.toSorted((a, b) => a.first - b.first))
      notes.disagreement(name, () => says(this.columnLabel(first)), other, times);
  }
}
