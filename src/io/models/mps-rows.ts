// The rows of an MPS file: the ROWS, RHS and RANGES sections, and the row and value pairs that COLUMNS has too.

import { grown, pagedArray } from "../../base/host/memory.js";
import { quote } from "../../base/text.js";
import type { Lines } from "../lines/lines.js";
import { mismatch } from "../lines/lines.js";
import type { ScanKernel } from "../scan/kernel.js";
import { NameTable } from "../scan/name-table.js";
import { Operation, type Records } from "../scan/task.js";
import { invalid, unsupported } from "../text/parse-error.js";
import type { ModelDraft, Rows } from "./model-draft.js";
import {
  badNumber,
  endsAfter,
  findField,
  numberField,
  type SectionReader,
  SetFilter,
  startsComment,
  unknownName,
} from "./mps-fields.js";
import { OBJECTIVE } from "./quadratic-draft.js";
import { E, G, L, N, settleSides } from "./settle.js";

/** A declared row that is neither a constraint nor the objective. */
const LEFT_OUT = -2;

export class MpsRows {
  /** The one or two pairs that `readPairs` found. A target is a constraint's index, or negative. */
  pairs = 0;
  readonly pairTargets = new Int32Array(2);
  readonly pairValues = new Float64Array(2);
  /** The objective row's name, if OBJNAME gives one. */
  objectiveName?: string;
  /** The constraints, and the other rows. */
  readonly names = new NameTable();
  readonly others = new NameTable();
  /** The objective's index in `others`, or −1. */
  objective = -1;

  private readonly lines: Lines;
  private readonly draft: ModelDraft;
  private types = new Uint8Array(256);
  private sides: Record<"RHS" | "RANGES", Float64Array> = { RHS: new Float64Array(0), RANGES: new Float64Array(0) };
  private lastFound = -1;

  constructor(lines: Lines, draft: ModelDraft) {
    this.lines = lines;
    this.draft = draft;
  }

  get declared(): number {
    return this.names.length + this.others.length;
  }

  declarations(section: "ROWS" | "LAZYCONS" | "USERCUTS"): SectionReader {
    const { lines, names } = this;
    const readLine = (): string | undefined => {
      const type = lines.ends[0] - lines.starts[0] === 1 ? lines.firstByte(0) | 0x20 : 0;
      // Gurobi may add a level of laziness to a lazy row, and four numbers to each of several objectives.
      if (type === N && lines.count === 6 && [2, 3, 4, 5].every((k) => !Number.isNaN(lines.decimal(k)))) {
        unsupported("several objectives");
      }
      const fits = endsAfter(lines, 2) || (section === "LAZYCONS" && lines.count === 3 && lines.column(2) > 12);
      if (!fits || (type !== N && type !== E && type !== G && type !== L)) {
        return mismatch(lines, "a row type (N, E, G or L) and a name");
      }
      this.declare(type, section === "USERCUTS");
      return undefined;
    };
    const take = (records: Records, first: number, kernel: ScanKernel): number => {
      this.draft.kernel = kernel;
      names.reserve(kernel, records.count, records.bytesFrom(first));
      this.others.index(kernel);
      this.types = kernel.grown(this.types, names.length + records.count);
      return kernel.take(Operation.takeRowNames, first, { records, names, others: this.others, targets: [this.types] });
    };
    return {
      readLine,
      fastPath: section === "USERCUTS" ? undefined : { shape: Operation.scanRowNames, take },
    };
  }

  /** The target of the row that field `k` names: a constraint's index, OBJECTIVE or LEFT_OUT. Undefined for no row. */
  targetOf(k: number, previous?: number): number | undefined {
    const index = findField(this.lines, k, this.names, previous);
    if (index >= 0) return index;
    const other = findField(this.lines, k, this.others);
    return other < 0 ? undefined : other === this.objective ? OBJECTIVE : LEFT_OUT;
  }

  /** Reads one or two pairs of a row and a value, from field `first` on, or says why the line does not hold them. */
  readPairs(first: number, inOrder: boolean): string | undefined {
    const { lines } = this;
    const { count } = lines;
    let pairs = 0;
    let k = first;
    for (; pairs < 2 && k + 1 < count; k += 2) {
      const target = this.targetOf(k, inOrder ? this.lastFound : undefined);
      const value = target === undefined ? NaN : numberField(lines, k + 1);
      if (target === undefined || Number.isNaN(value)) {
        if (pairs === 1 && startsComment(lines, k)) break;
        return target === undefined ? unknownName(lines, k, "row") : badNumber(lines, k + 1);
      }
      this.lastFound = target;
      this.pairTargets[pairs] = target;
      this.pairValues[pairs++] = value;
    }
    this.pairs = pairs;
    return pairs > 0 && (k === count || startsComment(lines, k))
      ? undefined
      : mismatch(lines, "a name and one or two pairs of row and value");
  }

  /** As `readPairs`, where the line's own name may be left out. Gives the field of the first pair, or the reason. */
  readNamedPairs(inOrder: boolean): number | string {
    const likely = this.lines.count & 1;
    const problem = this.readPairs(likely, inOrder);
    if (problem === undefined) return likely;
    // A comment may have made the count odd or even.
    const other = this.readPairs(1 - likely, inOrder);
    if (other === undefined) return 1 - likely;
    return likely === 0 && this.targetOf(0) === undefined ? other : problem;
  }

  sideValues(section: "RHS" | "RANGES"): SectionReader {
    const { lines, names } = this;
    const sets = new SetFilter(section, this.draft);
    this.sides[section] = this.newSides().fill(NaN);
    const readLine = (): string | undefined => {
      const values = this.sides[section];
      const first = this.readNamedPairs(true);
      if (typeof first === "string") return first;
      if (!sets.admits(this.lines, first - 1)) return undefined;
      for (let pair = 0; pair < this.pairs; pair++) {
        const i = this.pairTargets[pair];
        const value = this.pairValues[pair];
        if (i >= 0) {
          if (!Number.isNaN(values[i]) && values[i] !== value) this.noteNewSide(section, first + 2 * pair, values[i]);
          values[i] = value;
          this.draft.written?.setMpsValue(section, i, lines.text(first + 2 * pair + 1));
        } else if (i === OBJECTIVE && section === "RHS") {
          this.setOffset(value, lines.text(first + 2 * pair + 1));
        }
      }
      return undefined;
    };
    const take = (records: Records, first: number, kernel: ScanKernel): number => {
      if (!sets.continuesWith(lines.view, records.nameStart(first), records.nameEnd(first))) return first;
      this.sides[section] = kernel.hold(this.sides[section]);
      return kernel.take(Operation.takeSides, first, { records, targets: [this.sides[section]] });
    };
    return { readLine, fastPath: { shape: Operation.scanSides, names, take } };
  }

  finish(): Rows {
    const { types, names } = this;
    const numRows = names.length;
    if (this.objectiveName !== undefined && this.objective < 0) {
      invalid(`OBJNAME gives ${quote(this.objectiveName)}, but no N row has that name`);
    }
    const { written } = this.draft;
    for (let i = 0; written && i < numRows; i++) written.endMpsRow(types[i] === E ? 0 : types[i] === G ? 1 : -1);
    const { kernel } = this.draft;
    const [rhs, ranges] = [this.sides.RHS, this.sides.RANGES].map((given) => kernel?.hold(given) ?? given);
    // A row's sides are written after its RHS and range have been read, so the two arrays are reused for the sides.
    const [rowLower, rowUpper] = [rhs, ranges].map((given) => (given.length > 0 ? given : this.newSides()));
    const held = (kernel?.hold(types) ?? types).subarray(0, numRows);
    if (settleSides([rowLower, rowUpper, rhs, ranges, held], kernel)) this.draft.hasInvalidNumber = true;
    return { by: "columns", rowLower, rowUpper, rowNames: names };
  }

  private newSides(): Float64Array {
    const { length } = this.names;
    const { kernel } = this.draft;
    const sides = kernel?.hold(new Float64Array(0), length) ?? pagedArray<Float64Array>(Float64Array, length);
    kernel?.touchAhead(sides);
    return sides;
  }

  /** Adds a constraint. Returns false, with nothing changed, if the name is taken. */
  private addConstraint(type: number, start: number, end: number): boolean {
    const { lines, names } = this;
    const i = names.length;
    if (this.others.find(lines.view, start, end) >= 0 || names.intern(lines.view, start, end) < i) return false;
    if (i === this.types.length) this.types = grown(this.types, 16 * i);
    this.types[i] = type;
    return true;
  }

  private declare(type: number, isCut: boolean): void {
    const { lines, names, others } = this;
    const [start, end, known] = [lines.starts[1], lines.ends[1], others.length];
    const isNew =
      type !== N && !isCut
        ? this.addConstraint(type, start, end)
        : (names.length === 0 || names.find(lines.view, start, end) < 0) &&
          others.intern(lines.view, start, end) === known;
    if (!isNew) invalid(`row ${quote(lines.text(1))} is declared twice`);
    if (isCut) this.draft.noteUserCut(lines.text(1));
    else if (type === N && this.objective < 0 && (this.objectiveName ?? lines.text(1)) === lines.text(1))
      this.objective = known;
  }

  private setOffset(value: number, text: string): void {
    const { draft } = this;
    if (!Number.isFinite(value)) invalid("the objective's RHS must be finite");
    const isNegated = draft.dialect.objectiveRhs !== "as-written";
    draft.offset = isNegated ? 0 - value : value;
    draft.written?.setOffset(text, isNegated);
    if (value === 0) return;
    draft.notes.disagreement("objectiveRhs", () => `the objective's RHS ${value} is read as the constant ${-value}`);
  }

  private noteNewSide(section: string, k: number, old: number): void {
    const describe = (): string => `row ${quote(this.lines.text(k))} has its ${section} value ${old} replaced`;
    this.draft.notes.add("repeated-side", () => `${describe()} by a later ${numberField(this.lines, k + 1)}`);
  }
}
