// The warnings of one model file: one for each kind of case, with its first place and how often it came.

import type { Warning } from "../../errors.js";
import { askFor, MODEL_READINGS, type ReadingName, type Readings, readingFlag } from "../options.js";

export class Notes {
  private readonly readings: Readings;
  private readonly cases = new Map<string, { first: string; remedy: string; times: number }>();

  constructor(readings: Readings) {
    this.readings = readings;
  }

  /** `describe` is called for the first case only. */
  add(code: string, describe: () => string, remedy = ""): void {
    const known = this.cases.get(code);
    if (known) known.times++;
    else this.cases.set(code, { first: describe(), remedy, times: 1 });
  }

  /** A case that other readers take as `other`. A caller who chose a reading knows of it, and gets no warning. */
  disagreement<Name extends ReadingName>(
    name: Name,
    describe: () => string,
    other: Readings[Name] = MODEL_READINGS[name].values[1] as Readings[Name],
  ): void {
    if (this.readings[name] !== undefined) return;
    const key = `${name} ${other}`;
    const known = this.cases.get(key);
    if (known) known.times++;
    else this.add(key, describe, `; for the other reading use ${askFor(name, other)}`);
  }

  warnings(): Warning[] {
    return Array.from(this.cases, ([key, { first, remedy, times }]) => ({
      code: key.includes(" ") ? readingFlag(key.split(" ")[0] as ReadingName).slice(2) : key,
      message: `${first}${times > 1 ? ` (and ${(times - 1).toLocaleString("en-US")} more like it)` : ""}${remedy}`,
    }));
  }
}
