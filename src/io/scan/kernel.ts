// The scanner's kernels as a reader calls them, on its own thread: to take records, and to complete what it has read.

import { host } from "#host";
import { grown } from "../../base/host/memory.js";
import { INFINITE_BOUND } from "../text/limits.js";
import { hashKeys, SCANNED_KEYS } from "./hash.js";
import type { NameTable, TableKernel } from "./name-table.js";
import { powersOfTen } from "./powers.js";
import type { ScanRuntime, Task } from "./runtime.js";
import { Field, type FieldValues, type Operand, type Operands, Operation, type Records } from "./task.js";

/** What an operation works on. A take that adds names changes its tables' lengths. */
export interface Call {
  records?: Records;
  names?: NameTable;
  others?: NameTable;
  targets?: Operand[];
  fields?: FieldValues;
}

/** The room that a runtime gives an array stops at this many more elements. From there on it doubles. */
const MOST_GROWTH = 2 ** 26;
/** Fewer entries than this are stored at once, and not left to another thread. */
const FEWEST_LEFT = 256;

const NO_TABLE = [undefined, undefined, undefined];

export class ScanKernel implements TableKernel {
  /** Set once the runtime has run out of memory. The general reader then takes every line. */
  isFull = false;
  /** Whether there are other threads, to which `store` leaves its work. */
  hasHelpers = false;
  /** About the most bytes of the files so far. No array has more elements than that to hold. */
  fileBytes = 0;
  readonly #runtime: ScanRuntime;
  readonly #task: Task;
  readonly #constants: Operand[];
  /** The entries that are still to be stored, by the fields of the task that will store them. */
  readonly #stores = new Map<Int32Array, Call>();

  constructor(runtime: ScanRuntime) {
    this.#runtime = runtime;
    this.#task = runtime.newTask() as Task;
    new Float64Array(this.#task.fields.buffer, this.#task.fields.byteOffset, 2)[Field.infiniteBound / 2] =
      INFINITE_BOUND;
    this.#constants = [hashKeys(SCANNED_KEYS), powersOfTen()].map((array) => this.hold(array));
  }

  /** The array, or a copy of it, with this length and where the kernels can reach it. */
  hold<T extends Operand>(array: T, length = array.length, isSparse = false): T {
    if (length === array.length && (this.isFull || this.#runtime.reaches(array))) return array;
    const held = this.#runtime.allocate(array, length, isSparse);
    this.isFull ||= held === undefined;
    if (held) host.copyBytes(held, array);
    return held ?? grown(array, length);
  }

  /** As `hold`, with room for `least` elements and usually many more, up to `most`. */
  grown<T extends Operand>(array: T, least: number, most = Infinity): T {
    const ample = Math.min(
      this.#runtime.roomFor(least * array.BYTES_PER_ELEMENT) / array.BYTES_PER_ELEMENT,
      least + MOST_GROWTH,
      this.fileBytes,
    );
    const fits = array.length >= Math.min(least, most);
    const held = this.hold(array, fits ? array.length : Math.ceil(Math.min(Math.max(2 * least, ample), most)));
    this.touchAhead(held, least);
    return held;
  }

  /**
   * Tells that the array is about to be written up to `end`. The first touch of a page can cost more than filling it, so it
   * is left to any thread that is idle.
   */
  touchAhead(array: Operand, end = array.length): void {
    if (this.hasHelpers) this.#runtime.touchAhead(array, end);
  }

  /** A longer copy of an array that `store` will write to. */
  forEntries<T extends Operand>(array: T, length: number): T {
    return this.#runtime.storesEntries ? this.hold(array, length) : grown(array, length);
  }

  /** Gives a held array's contents in one that is the caller's own. */
  release<T extends Operand>(array: T): T {
    return this.#runtime.release(array);
  }

  /** Sets a task's fields for the call, and gives its operands. Undefined if the kernels cannot reach them all. */
  describe(fields: Int32Array, operation: number, call: Call): Operands | undefined {
    const { records, names, others, targets = [] } = call;
    const named = names?.heldBy(this) ?? NO_TABLE;
    const other = others?.heldBy(this) ?? NO_TABLE;
    if (this.isFull) return undefined;
    fields[Field.operation] = operation;
    fields[Field.names] = names?.length ?? 0;
    fields[Field.mask] = names?.mask ?? 0;
    fields[Field.otherNames] = others?.length ?? 0;
    fields[Field.otherMask] = others?.mask ?? 0;
    for (const name in call.fields)
      fields[Field[name as keyof FieldValues]] = call.fields[name as keyof FieldValues] as number;
    const own = records?.arrays;
    const block = [records?.text, own?.records, own?.indices, own?.values, own?.pending, own?.owners];
    return (block as Operands).concat(this.#constants, named, other, targets);
  }

  /** Runs an operation on held targets. Gives its task's fields, which last until the next, or undefined if it cannot run. */
  run(operation: number, call: Call): Int32Array | undefined {
    const { records, names, others } = call;
    const fields = this.#task.fields.fill(0, Field.state);
    const operands = this.describe(fields, operation, call);
    if (!operands) return undefined;
    fields[Field.count] = records?.count ?? 0;
    fields[Field.pendingCount] = records?.fields[Field.pendingCount] ?? 0;
    this.#runtime.run(this.#task, operands);
    if (names) names.length = fields[Field.names];
    if (others) others.length = fields[Field.otherNames];
    return fields;
  }

  /** Runs a take whose only result is the first record that it leaves. */
  take(operation: number, first: number, call: Call): number {
    return this.run(operation, { ...call, fields: { ...call.fields, first } })?.[Field.first] ?? first;
  }

  /** The sum of the products of two vectors and that of their sizes, unless the kernels cannot reach the vectors. */
  sumProducts(a: Float64Array, b: Float64Array): [sum: number, size: number] | undefined {
    const sums = this.hold(new Float64Array(2));
    const hasRun = [a, b].every(this.#runtime.reaches) && this.run(Operation.sumProducts, { targets: [a, b, sums] });
    return hasRun ? [sums[0], sums[1]] : undefined;
  }

  fillSlots(names: NameTable): boolean {
    return this.run(Operation.fillSlots, { names })?.[Field.found] === 1;
  }

  /**
   * Fills `indices` and `values` with the records' entries from `from` on. Where it can, it leaves that to the next task
   * on the same arrays, so that the threads share the first touch of the memory. The result is there after `finishStore`.
   */
  store(records: Records, from: number, indices: Int32Array, values: Float64Array): void {
    const { fields, arrays } = records;
    if (
      this.hasHelpers &&
      this.#runtime.storesEntries &&
      indices.length >= FEWEST_LEFT &&
      fields[Field.storeCount] === 0
    ) {
      [fields[Field.storeFrom], fields[Field.storeCount]] = [from, indices.length];
      this.#stores.set(fields, { records, targets: [indices, values] });
    } else {
      host.copyBytes(indices, arrays.indices.subarray(from, from + indices.length));
      host.copyBytes(values, arrays.values.subarray(from, from + values.length));
    }
  }

  /** The targets that the next task with these fields needs, to store what was left to it. */
  storeTargets(fields: Int32Array): Operand[] | undefined {
    return fields[Field.storeCount] > 0 ? this.#stores.get(fields)?.targets : undefined;
  }

  /** Stores what was left to a task that is not on offer. */
  finishStore(fields: Int32Array): void {
    const [storeFrom, storeCount] = [fields[Field.storeFrom], fields[Field.storeCount]];
    if (storeCount > 0) this.run(Operation.store, { ...this.#stores.get(fields), fields: { storeFrom, storeCount } });
    fields[Field.storeCount] = 0;
    this.#stores.delete(fields);
  }
}
