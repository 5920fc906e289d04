// Pyomo's results, which it writes as JSON or as YAML. Both readers hand over each scalar with its path in the tree.

import { quote } from "../../base/text.js";
import { numberIn } from "../lines/lines.js";
import { INFINITE_BOUND } from "../text/limits.js";
import { cutShort, invalid } from "../text/parse-error.js";
import { parseValue } from "../text/value.js";
import { PartialVector } from "./partial-vector.js";
import { completePyomoDuals } from "./pyomo-rows.js";
import type { SolutionDraft } from "./solution-draft.js";
import { PYOMO_ONE } from "./tool-columns.js";

/** The section, the position in its list, a key, and below that any name and its attribute. */
export type ResultsPath = readonly (string | number)[];

/** Until they have passed through the model, results have the labels of the solver's own input file. */
const OWN_NAMES =
  "for the model's names, call model.solutions.load_from(results) and model.solutions.store_to(results) before writing";

export class PyomoResults {
  readonly #draft: SolutionDraft;
  /** The positions in the list "Solution" of the first solution and the last. The list starts with a count of them. */
  #first?: number;
  #last = 0;
  #hasValues = false;
  #hasRows = false;
  #objectives = 0;
  /** Pyomo leaves out the zeros of both vectors. */
  #duals?: PartialVector;
  #reducedCosts?: Float64Array;
  #unknownRow?: string;

  constructor(draft: SolutionDraft) {
    this.#draft = draft;
  }

  take([section, position, key, name, attribute]: ResultsPath, text: string, line: number): void {
    const draft = this.#draft;
    if (section === "Solver" && key === "Termination condition") draft.status = text;
    if (section === "Problem" && key === (draft.model.sense === "min" ? "Lower bound" : "Upper bound")) {
      const bound = parseValue(text) ?? NaN;
      if (Math.abs(bound) < INFINITE_BOUND) draft.bound = bound;
    }
    if (section !== "Solution" || /^number of solutions/.test(String(key))) return;
    this.#last = Number(position);
    this.#first ??= this.#last;
    if (position !== this.#first) return;
    if (key === "Variable") this.#hasValues ||= name !== undefined || /nonzero/i.test(text);
    this.#hasRows ||= key === "Constraint";
    if (name === undefined) return;
    if (key === "Variable") this.#column(String(name), attribute, text, line);
    else if (key === "Constraint" && attribute === "Dual") this.#row(String(name), numberIn(text, line));
    else if (key === "Objective" && attribute === "Value") this.#objective(`${name}: ${text}`, parseValue(text));
  }

  finish(): void {
    const draft = this.#draft;
    if (this.#first === undefined) {
      const status = draft.status === undefined ? "" : `, and its status is ${quote(draft.status)}`;
      const remedy =
        "call model.solutions.store_to(results) before writing, or follow docs/recipes.md, which suits every solver";
      invalid(`the file holds no solution${status}; ${remedy}`);
    }
    if (!this.#hasValues && !this.#hasRows) cutShort("before the values of the variables");
    if (!this.#hasValues) draft.noPoint();
    if (!this.#hasRows) draft.warn("cut-short", 'the file may be cut short: it ends before "Constraint"');
    draft.noteSolutionCount(this.#last - this.#first + 1);
    if (!this.#duals) return;
    completePyomoDuals(this.#duals, draft.model);
    draft.setRowDuals(this.#duals.values, this.#unknownRow);
    // Where its bounds fix the column for constants, and no row does, its reduced cost is its cost.
    const j = draft.rows.has(`c_e_${PYOMO_ONE}`) ? -1 : draft.columns.find(PYOMO_ONE);
    if (j >= 0 && this.#reducedCosts) this.#reducedCosts[j] ||= draft.model.colCost[j];
    for (const [column, cost] of this.#reducedCosts?.entries() ?? []) draft.setColDual(column, cost);
  }

  #objective(source: string, value?: number): void {
    if (this.#objectives++ === 0) this.#draft.claim(value, source);
    else this.#draft.claims.passOver(source);
  }

  #column(name: string, attribute: unknown, text: string, line: number): void {
    const draft = this.#draft;
    draft.unknownNames.remedy = OWN_NAMES;
    if (draft.matching.byPosition) invalid(`Pyomo's results cannot be matched by position; ${OWN_NAMES}`, line);
    if (!draft.model.colNames) {
      invalid(
        "Pyomo's results go by name, and the model has no names; write it with symbolic_solver_labels=True",
        line,
      );
    }
    if (attribute === "Value") draft.setText(draft.columnNamed(name, undefined, line), text, line);
    if (attribute !== "Rc") return;
    this.#reducedCosts ??= new Float64Array(draft.model.numCols);
    const j = draft.columnNamed(name, undefined, line);
    if (j >= 0) this.#reducedCosts[j] = numberIn(text, line);
  }

  #row(name: string, dual: number): void {
    const { rows, model } = this.#draft;
    this.#duals ??= new PartialVector(model.numRows);
    const i = rows.find(name);
    if (i >= 0) this.#duals.set(i, dual);
    else this.#unknownRow ??= name;
  }
}
