// Finds the model's row or column for a name in a solution file.

import type { Lines } from "../input/lines.js";
import { NameTable } from "../input/names.js";

export const UNKNOWN = -1;
export const AMBIGUOUS = -2;

/** Names to indices. A name that two indices share gives AMBIGUOUS. */
class NameIndex {
  readonly table = new NameTable();
  private readonly indices: number[] = [];

  add(name: string, index: number): void {
    const key = this.table.internText(name);
    this.indices[key] = key === this.indices.length || this.indices[key] === index ? index : AMBIGUOUS;
  }

  at(key: number): number {
    return key < 0 ? UNKNOWN : this.indices[key];
  }
}

/** Whether `name` is ASCII and is spelt by `bytes[start..end)`. */
function spells(name: string, bytes: Uint8Array, start: number, end: number): boolean {
  if (name.length !== end - start) return false;
  for (let k = 0; k < name.length; k++) {
    if (name.charCodeAt(k) !== bytes[start + k] || bytes[start + k] >= 0x80) return false;
  }
  return true;
}

/** Solvers mostly keep the model's order, so the next name is tried first, and no index is built until that fails. */
export class NameMatcher {
  private readonly names: readonly string[];
  private next = 0;
  private exact?: NameIndex;
  private altered?: NameIndex;

  constructor(names: readonly string[] = []) {
    this.names = names;
  }

  /** The index for the name in fields `first` to `last`, or UNKNOWN or AMBIGUOUS. */
  findFields(lines: Lines, first: number, last: number): number {
    const start = lines.starts[first];
    const end = lines.ends[last];
    if (this.next < this.names.length && spells(this.names[this.next], lines.bytes, start, end)) return this.next++;
    const index = this.exact?.at(this.exact.table.find(lines.view, start, end)) ?? UNKNOWN;
    if (index < 0) return this.find(lines.text(first, last));
    this.next = index + 1;
    return index;
  }

  /** As `findFields`. A `position` that the file gives is tried first. */
  find(name: string, position = this.next): number {
    const index = this.names[position] === name ? position : this.search(name);
    if (index >= 0) this.next = index + 1;
    return index;
  }

  /** As `find`, where the solver may have cut the name short but keeps the order. */
  findCut(name: string): number {
    return this.names[this.next]?.startsWith(name) ? this.next++ : this.find(name);
  }

  /** Starts again from the first name, for another list in the same file. */
  rewind(): void {
    this.next = 0;
  }

  private search(name: string): number {
    this.exact ??= this.indexBy((own) => [own]);
    const index = this.exact.at(this.exact.table.findText(name));
    if (index !== UNKNOWN) return index;
    // Solvers drop the spaces in a name or turn them into underscores, and editors may recompose its accents.
    this.altered ??= this.indexBy((own) =>
      /[^!-~]/.test(own)
        ? [own.replaceAll(" ", "_"), own.replaceAll(" ", ""), own].map((text) => text.normalize())
        : [],
    );
    return this.altered.at(this.altered.table.findText(name.normalize()));
  }

  private indexBy(spellings: (name: string) => string[]): NameIndex {
    const index = new NameIndex();
    this.names.forEach((name, k) => {
      for (const spelling of spellings(name)) index.add(spelling, k);
    });
    return index;
  }
}
