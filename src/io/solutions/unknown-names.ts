// Names in a solution that its model lacks. They are counted before the file is refused, to tell which remedy fits.

import type { Warning } from "../../base/errors.js";
import { count, quote } from "../../base/text.js";
import { invalid } from "../text/parse-error.js";

export const WRONG_MODEL = "is this the right model for the solution?";

const BY_POSITION = "if its values are in the model's order, use --by-position (byPosition: true)";
const IGNORE = 'to pass over such columns, use --extra-columns ignore (extraColumns: "ignore")';

/** After this many unknown names, the file is refused without reading the rest. */
const MOST_COUNTED = 100_000;

export function someNames(first: string, total: number): string {
  return total === 1 ? quote(first) : `${quote(first)} and ${count(total - 1, "other")}`;
}

export class UnknownNames {
  /** Whether the file tells each value's position, so that it need not list them all. */
  hasPositions = false;
  /** What to advise in place of --by-position, in a format that cannot be matched by position. */
  remedy?: string;
  #first?: { name: string; line?: number };
  #values = 0;
  readonly #policy: "ignore" | "offer" | "refuse";

  constructor(policy: "ignore" | "offer" | "refuse") {
    this.#policy = policy;
  }

  get isAny(): boolean {
    return this.#first !== undefined;
  }

  meet(name: string, line?: number): void {
    this.#first ??= { name, line };
  }

  /** Counts the value of an unknown name. Returns true when reading should stop. */
  countValue(): boolean {
    return ++this.#values > MOST_COUNTED && this.#policy !== "ignore";
  }

  /** Refuses the file if it has unknown names that are not to be ignored. `listed` columns have matched. */
  settle(listed: number, numCols: number): void {
    if (!this.#first || (this.#policy === "ignore" && listed > 0)) return;
    const given = listed + this.#values;
    const mayBeInOrder = given === numCols || (given < numCols && (this.hasPositions || this.#values > MOST_COUNTED));
    const remedies =
      this.#policy === "refuse" ? [] : [this.remedy ?? (mayBeInOrder && BY_POSITION), listed > 0 && IGNORE];
    const cause = `the model has no column ${quote(this.#first.name)}; ${WRONG_MODEL}`;
    const advice = remedies.filter(Boolean).join("; ");
    invalid(advice ? `${cause} ${advice[0].toUpperCase()}${advice.slice(1)}` : cause, this.#first.line);
  }

  get warnings(): Warning[] {
    if (!this.#first) return [];
    const message = `the model lacks the solution's ${someNames(this.#first.name, this.#values)}; skipped as asked`;
    return [{ code: "extra-columns", message }];
  }
}
