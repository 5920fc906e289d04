// Solutions in JSON: our own, with the fields of a Solution; Gurobi's; and what scripts and JavaScript solvers give.

import { count, quote } from "../../../base/text.js";
import type { ByteReader } from "../../lines/feed.js";
import type { Lines, Reader } from "../../lines/lines.js";
import { encodeText } from "../../text/encoding.js";
import { invalid } from "../../text/parse-error.js";
import type { TextFormat } from "../format.js";
import { UNKNOWN } from "../matcher.js";
import { kindOfLabel } from "../metadata.js";
import type { SolutionDraft } from "../solution-draft.js";
import { PYOMO_ONE } from "../tool-columns.js";
import { JsonEvents, type Scalar, SKIP, type Visitor } from "./events.js";
import { Guesses } from "./guesses.js";
import { openPyomoJson, PYOMO_JSON } from "./pyomo.js";
import { Scalars } from "./scalars.js";
import { DUAL, type Fields, fieldOf, type Listing, nameIn, record, scalarToNumber, VALUE, vector } from "./vectors.js";

const OWN_FIELDS = "x, z, rowDual, colDual, objective, bound, status";
const KNOWN = /^(x|z|rowDual|colDual|SolutionInfo)$/;
const POINT = /^(x|var(iable)?s|(var(iable)?_?|primal_?|col_?)?values|col_?value|primal|col(umn)?s)$/i;
const RAY = /^(ray|rowDual|(dual|primal|farkas)_?ray)$/i;
const DUALS = /^((row_?)?duals?(_?values?)?|y|pi|multipliers|shadow_?prices|values|constr(aint)?s|rows)$/i;
/** Fields that hold either the point or a whole solution. */
const WRAPPER = /^(solution|sol|results?)$/i;
const ROW_RECORDS = /^(constr(aint)?s|rows)$/i;
const MOST_OTHERS = 1000;

const GUROBI_INFINITY = 1e100;

/** Gurobi's status codes, from 1. */
const GUROBI_STATUSES = (
  "LOADED OPTIMAL INFEASIBLE INF_OR_UNBD UNBOUNDED CUTOFF ITERATION_LIMIT NODE_LIMIT TIME_LIMIT SOLUTION_LIMIT " +
  "INTERRUPTED NUMERIC SUBOPTIMAL INPROGRESS USER_OBJ_LIMIT WORK_LIMIT MEM_LIMIT"
).split(" ");

class JsonSolution {
  readonly events = new JsonEvents({
    value: () => invalid("a solution in JSON must be an array or an object"),
    open: (_, isArray) => (isArray ? this.#point("x", true) : this.#fields(true)),
    close: () => this.#finish(),
  });
  readonly #draft: SolutionDraft;
  /** The field that has given the point, and its length if it has no names. */
  #pointField?: string;
  #length?: number;
  #z?: Scalar[];
  #isGurobi = false;
  /** Gurobi's count of its solutions, and whether the file has the values of more than the best. */
  #poolSize = 0;
  #hasPool = false;
  readonly #ignored = new Set<string>();
  readonly #scalars: Scalars;
  readonly #guesses: Guesses;
  /** The top-level field that is taken for the point as long as there is no "x". */
  #guessedPointField?: string;

  constructor(draft: SolutionDraft) {
    this.#draft = draft;
    this.#scalars = new Scalars(draft);
    this.#guesses = new Guesses(() => this.events.line, draft.mostLines);
  }

  #column(name: string | undefined, position: number): number {
    const draft = this.#draft;
    if (name !== undefined && !draft.model.colNames && !draft.matching.byPosition) {
      invalid(
        "the model's columns have no names, so x must be an array, or be read with --by-position (byPosition: true)",
      );
    }
    return draft.columnNamed(name, position, this.events.line);
  }

  #setValue(name: string | undefined, position: number, given: Scalar, field = "x"): void {
    const draft = this.#draft;
    draft.expectAtMost(name === undefined ? position : 0);
    // An array that is too long is reported at its end, when its length is known.
    if (name === undefined && position >= draft.model.numCols) return;
    const j = this.#column(name, position);
    // Pyomo has no value for the column that its LP writer adds, and the draft works that one out.
    if (given === null && (draft.matching.partial || name === PYOMO_ONE)) return;
    const value =
      typeof given === "number"
        ? given
        : scalarToNumber(given, `${field}[${name === undefined ? position : quote(name)}]`);
    draft.setValue(j, value);
    draft.written?.setValue(j, String(given));
    if (!draft.survey.isFull && value !== 0) draft.survey.note(String(value));
  }

  #setRecord(name: string | undefined, position: number, fields: Fields, field: string): void {
    const [value, dual] = [fieldOf(fields, VALUE), fieldOf(fields, DUAL)];
    if (this.#draft.matching.vector === "duals") {
      this.#setValue(
        name,
        position,
        dual ?? fields.get("value") ?? invalid(`an element of ${field} has no "dual"`),
        field,
      );
      return;
    }
    this.#hasPool ||= fieldOf(fields, /^(Xn|PoolNX)$/) !== undefined;
    if (value === undefined) invalid(`an element of ${field} has no "value"`);
    if (name === undefined && this.#isGurobi) invalid("an element of Vars has no VarName");
    this.#setValue(name, position, value, field);
    if (dual !== undefined && dual !== null)
      this.#setColDual(this.#column(name, position), dual, scalarToNumber(dual, "a dual"));
  }

  #setColDual(j: number, given: Scalar, value: number): void {
    this.#draft.setColDual(j, value);
    this.#draft.written?.setDual("column", j, String(given));
  }

  #point(field: string, isArray: boolean): Visitor {
    if (this.#pointField !== undefined)
      invalid(`both ${quote(this.#pointField)} and ${quote(field)} could hold the point`);
    this.#pointField = field;
    return vector(isArray, {
      hasNumberedNames: () => this.#draft.isColumn("0"),
      take: (name, position, value) => this.#setValue(name, position, value, field),
      takeRecord: (name, position, fields) => this.#setRecord(name, position, fields, field),
      end: (length, isByPosition) => {
        this.#length = isByPosition && (length > 0 || field === "x") ? length : undefined;
      },
    });
  }

  #duals(field: string, isArray: boolean, ofRows: boolean): Visitor {
    const draft = this.#draft;
    const { numRows, numCols } = draft.model;
    const [isOwn, length] = [!ROW_RECORDS.test(field), ofRows ? numRows : numCols];
    const take: Listing["take"] = (name, position, given) => {
      draft.expectAtMost(position);
      const value =
        typeof given === "number"
          ? given
          : scalarToNumber(given, `${field}[${name === undefined ? position : quote(name)}]`);
      if (name === undefined && position >= length) return;
      if (!ofRows) return this.#setColDual(this.#column(name, position), given, value);
      const i = name === undefined ? (isOwn ? position : UNKNOWN) : draft.rows.find(name);
      draft.addRowDual(i >= 0 || !isOwn ? i : invalid(`the model has no row ${quote(name ?? "")}`), value);
      draft.written?.setDual("row", i, String(given));
    };
    return vector(isArray, {
      hasNumberedNames: () => (ofRows ? draft.rows : draft.columns).find("0") >= 0,
      // In a field that is not ours, a plain number for each row may be its activity, so it is ignored.
      take: isOwn ? take : () => this.#ignored.add(field),
      takeRecord(name, position, fields) {
        const dual = fieldOf(fields, DUAL) ?? (isOwn ? fieldOf(fields, VALUE) : undefined);
        if (dual !== undefined) take(name, position, dual);
      },
      end: (given, isByPosition) => isOwn && isByPosition && expectLength(field, given, length),
    });
  }

  #gurobiInfo(info: Fields): void {
    const draft = this.#draft;
    const [status, count, objective, bound] = ["Status", "SolCount", "ObjVal", "ObjBound"].map((key) => {
      const value = info.get(key) ?? null;
      return value === null ? undefined : scalarToNumber(value, key);
    });
    this.#isGurobi = true;
    if (status !== undefined) draft.status = GUROBI_STATUSES[status - 1] ?? String(status);
    if (count === 0 && objective === undefined) draft.noPoint();
    this.#poolSize = count ?? 0;
    draft.claim(objective, `ObjVal: ${info.get("ObjVal")}`);
    if (bound !== undefined && Math.abs(bound) < GUROBI_INFINITY) draft.bound = bound;
  }

  #open(field: string, isArray: boolean): Visitor {
    const isFirst = this.#pointField === undefined;
    const { vector: kind } = this.#draft.matching;
    if (kind === "duals")
      return isFirst && DUALS.test(field)
        ? this.#point(field, isArray)
        : isFirst && !isArray && WRAPPER.test(field)
          ? this.#fields()
          : SKIP;
    if (kind && isFirst && RAY.test(field)) return this.#point(field, isArray);
    if (field === "x" || (isFirst && (POINT.test(field) || (isArray && WRAPPER.test(field)))))
      return this.#point(field, isArray);
    if (isFirst && WRAPPER.test(field)) return this.#fields();
    if (field === "SolutionInfo") return record((info) => this.#gurobiInfo(info));
    if (field === "rowDual" || field === "colDual" || ROW_RECORDS.test(field))
      return this.#duals(field, isArray, field !== "colDual");
    if (field === "z") {
      const z: Scalar[] = [];
      this.#z = z;
      const value: Visitor["value"] = (key, given) => {
        scalarToNumber(given, `z[${key}]`);
        this.#draft.expectAtMost(z.push(given));
      };
      return { ...SKIP, value };
    }
    if (kindOfLabel(field) === "stated") {
      return record((fields) => {
        const value = fieldOf(fields, VALUE) ?? (fields.size === 1 ? fields.get(0) : undefined);
        if (value === undefined) this.#ignored.add(field);
        else this.#scalars.keep(field, value);
      });
    }
    if (this.#ignored.size < MOST_OTHERS) this.#ignored.add(field);
    return SKIP;
  }

  #openAtTop(field: string, isArray: boolean): Visitor {
    if (this.#draft.matching.vector === "duals") return this.#open(field, isArray);
    if (field === "x") {
      if (this.#guessedPointField !== undefined) {
        this.#ignored.add(this.#guessedPointField);
        this.#guessedPointField = this.#pointField = this.#length = undefined;
        this.#draft.restart();
      }
      this.#guesses.noteOwnPoint();
    }
    if (KNOWN.test(field)) return this.#open(field, isArray);
    if (this.#pointField === undefined && (POINT.test(field) || WRAPPER.test(field))) this.#guessedPointField = field;
    return this.#guesses.visitor(field, () => this.#open(field, isArray));
  }

  /** The visitor of the top-level object, of a record of JSON Lines, or of the object in a WRAPPER field. */
  #fields(isTop = false): Visitor {
    const scalars = this.#scalars;
    const mark = scalars.mark;
    return {
      value: (key, value) => scalars.keep(String(key), value),
      open: (key, isArray) => (isTop ? this.#openAtTop(String(key), isArray) : this.#open(String(key), isArray)),
      close: () => {
        const fields = scalars.since(mark);
        const name = nameIn(fields);
        if (this.#pointField || name === undefined || (fieldOf(fields, VALUE) ?? fieldOf(fields, DUAL)) === undefined)
          return;
        this.#pointField = "";
        scalars.dropSince(mark);
        this.#setRecord(name, this.#draft.listed, fields, "the lines");
      },
    };
  }

  #finish(): void {
    const draft = this.#draft;
    const z = this.#z;
    this.#guesses.settle();
    for (const field of this.#guesses.failed) this.#ignored.add(field);
    const arePoint = this.#pointField === undefined && !this.#isGurobi;
    const setValue = (name: string, value: Scalar): void => this.#setValue(name, draft.listed, value);
    const hasOwnPoint = this.#pointField === "x";
    for (const name of this.#scalars.read(arePoint ? setValue : undefined, hasOwnPoint)) this.#ignored.add(name);
    const hasPoint = this.#pointField !== undefined || draft.listed > 0 || draft.unknownNames.isAny;
    if (!hasPoint && !(this.#isGurobi && draft.objective !== undefined)) {
      if (draft.matching.vector === "duals")
        invalid('duals in JSON need "rowDual": an array, or an object from names to values');
      if (this.#isGurobi || (draft.status !== undefined && this.#ignored.size === 0)) draft.noPoint();
      const status = draft.status === undefined ? "" : `; this one's status is ${quote(draft.status)}`;
      invalid(`a solution in JSON needs "x": an array, or an object from names to values${status}`);
    }
    if (z && this.#length === undefined) invalid("with z, both x and z must be arrays");
    if (this.#length === 0 && !z && draft.model.numCols > 0 && draft.status !== undefined) draft.noPoint();
    if (this.#length !== undefined)
      expectLength(this.#pointField ?? "x", this.#length + (z?.length ?? 0), draft.model.numCols);
    for (const [k, value] of z?.entries() ?? []) this.#setValue(undefined, (this.#length ?? 0) + k, value);
    if (this.#hasPool) draft.noteSolutionCount(this.#poolSize);
    if (this.#isGurobi) draft.expectNamesOrEveryColumn();
    else draft.noteMissingColumns();
    if (this.#ignored.size > 0 && !this.#isGurobi) {
      const names = Array.from(this.#ignored).slice(0, 5).map(quote).join(", ");
      draft.warn("unknown-fields", `${names}: ignored; a solution's fields are ${OWN_FIELDS}`);
    }
    if (draft.objective !== undefined) draft.survey.note(String(draft.objective));
    draft.printing = draft.survey.infer();
  }
}

function expectLength(field: string, given: number, length: number): void {
  if (given !== length) invalid(`${field} has ${count(given, "value")} where the model needs ${length}`);
}

/** JSON may be one long line, so it is read from bytes as they come. `head` is its start, normalised. */
export function openJson(draft: SolutionDraft, head = ""): ByteReader<void> {
  const events = PYOMO_JSON.test(head) ? openPyomoJson(draft) : new JsonSolution(draft).events;
  const { written } = draft;
  if (written) events.readNumbersBy((text) => written.scalarOf(text));
  return events;
}

export const json: TextFormat = {
  /** A bracketed list with no commas is NumPy's printout of an array, and not JSON. */
  matches: (head) =>
    /^(\/\/.*\n|```.*\n)?(\{|\[\s?([-\d"{[\]NI]|$))/.test(head) && !/^\[\s?[-\d.e+]+\s[-\d]/.test(head),
  *read(lines: Lines, draft: SolutionDraft): Reader<void> {
    const reader = openJson(draft);
    while (lines.next() || (yield)) reader.write(encodeText(`${lines.whole()}\n`));
    reader.end();
  },
};
