// Numbers names in order of arrival, and finds them again from bytes, without making strings.

import { grown, pagedArray } from "../../base/host/memory.js";
import { count, type Names } from "../../base/text.js";
import { PADDING } from "../text/block.js";
import { dataViewOf } from "../text/bytes.js";
import { decodeText, decodeUtf8, encodeText } from "../text/encoding.js";
import { MAX_NAME_BYTES, MAX_NAMES, MAX_NAMES_BYTES, sizeText } from "../text/limits.js";
import { refuseTooLarge } from "../text/parse-error.js";
import { hashName } from "./hash.js";

/** The scanner's kernels, as far as a name table uses them. */
export interface TableKernel {
  hold<T extends Uint8Array | Int32Array>(array: T): T;
  grown<T extends Uint8Array | Int32Array>(array: T, least: number, most?: number): T;
  /** Hashes every name into the table's slots. Returns false if it cannot, or some name repeats. */
  fillSlots(table: NameTable): boolean;
}

/** This many of the longest names still fit in one string. */
const BATCH = 4096;
/** A table has at least this many slots, so that a search of a small one mostly meets an empty slot at once. */
const FEWEST_SLOTS = 256;
/**
 * Up to this many slots, a table is kept half empty, and grows fourfold. A larger one may be three quarters full, and only
 * doubles, since there memory costs more than collisions do.
 */
const MANY_SLOTS = 2 ** 20;

/** Whether `other` has, from `from`, the bytes of `view` from `start` up to `end`. It reads up to three more of each. */
function areSame(view: DataView, start: number, end: number, other: DataView, from: number): boolean {
  for (let p = start, q = from; p < end; p += 4, q += 4) {
    const difference = view.getInt32(p, true) ^ other.getInt32(q, true);
    if (difference << (8 * Math.max(p + 4 - end, 0)) !== 0) return false;
  }
  return true;
}

/** A hash table of names. Every `view` that is passed to it must have PADDING bytes after `end`. */
export class NameTable implements Names {
  length = 0;
  /**
   * The slots in use, less 1. It is 0 until the first search, which fills the slots in one pass. While names arrive in
   * increasing order, as generated ones do (x9, x10, x11), each is certainly new and needs no search.
   */
  mask = 0;
  private pool: Uint8Array = new Uint8Array(256);
  private poolView = dataViewOf(this.pool);
  /** Name i is `pool[offsets[i]..offsets[i + 1])`. */
  private offsets: Int32Array = new Int32Array(32);
  /**
   * Linear probing. The low bits of a hash choose the slot. There they hold the name's index
   * plus one, and the other bits of the hash stay, to rule out most other names without a look at the pool.
   */
  private slots: Int32Array = new Int32Array(0);
  /** The first index of each name that `append` has added more than once. */
  private readonly shared = new Set<number>();
  private kernel?: TableKernel;

  static of(names: readonly string[]): NameTable {
    const table = new NameTable();
    for (let first = 0; first < names.length; first += BATCH) table.appendAll(names.slice(first, first + BATCH));
    return table;
  }

  /** Whether name `index` is these bytes. An index that is not in the table is no name. */
  is(index: number, view: DataView, start: number, end: number): boolean {
    if (index < 0 || index >= this.length) return false;
    const { offsets } = this;
    return (
      offsets[index + 1] - offsets[index] === end - start && areSame(view, start, end, this.poolView, offsets[index])
    );
  }

  /** The name's first index, or −1. */
  find(view: DataView, start: number, end: number): number {
    if (this.mask === 0) this.fillSlots();
    return (this.slots[this.slotOf(hashName(view, start, end), view, start, end)] & this.mask) - 1;
  }

  /** As `find`, but first tries the name after `previous`: lists mostly keep the order, and that misses no cache. */
  findAfter(previous: number, view: DataView, start: number, end: number): number {
    return this.is(previous + 1, view, start, end) ? previous + 1 : this.find(view, start, end);
  }

  /** Whether the name that `find` gave this index for occurs more than once. With no index, whether any name does. */
  isShared(index?: number): boolean {
    if (this.mask === 0) this.fillSlots();
    return index === undefined ? this.shared.size > 0 : this.shared.has(index);
  }

  /** The name's index, which is the old `length` if the name is new. */
  intern(view: DataView, start: number, end: number): number {
    if (end - start > MAX_NAME_BYTES) refuseTooLarge(`a name is longer than ${count(MAX_NAME_BYTES, "byte")}`);
    if (this.mask === 0 && this.followsLast(view, start, end)) return this.store(view, start, end);
    if (!this.hasSlotsFor(1)) this.fillSlots(1);
    const hash = hashName(view, start, end);
    const slot = this.slotOf(hash, view, start, end);
    const { slots, mask } = this;
    if (slots[slot] !== 0) return (slots[slot] & mask) - 1;
    const index = this.store(view, start, end);
    slots[slot] = (hash & ~mask) | this.length;
    return index;
  }

  /** Adds a name that may be in the table already. Do not mix this with `intern` on one table. */
  append(view: DataView, start: number, end: number): void {
    this.store(view, start, end);
    this.mask = 0;
  }

  findText(name: string): number {
    return this.find(...viewOf(name));
  }

  internText(name: string): number {
    return this.intern(...viewOf(name));
  }

  appendText(name: string): void {
    this.append(...viewOf(name));
  }

  at(index: number): string | undefined {
    return index >= 0 && index < this.length ? this.text(index) : undefined;
  }

  firstByte(index: number): number {
    return this.pool[this.offsets[index]];
  }

  text(index: number): string {
    return decodeText(this.pool, this.offsets[index], this.offsets[index + 1]);
  }

  /** All the names, in order. ASCII ones are decoded in batches, and cut out of the batch. */
  texts(): string[] {
    const { offsets, pool, length } = this;
    const texts = new Array<string>(length);
    for (let first = 0; first < length; first += BATCH) {
      const last = Math.min(first + BATCH, length);
      const base = offsets[first];
      const joined = decodeUtf8(pool.subarray(base, offsets[last]));
      const isAscii = joined?.length === offsets[last] - base;
      for (let k = first; k < last; k++) {
        texts[k] = isAscii ? joined.slice(offsets[k] - base, offsets[k + 1] - base) : this.text(k);
      }
    }
    return texts;
  }

  /** The indices of the names that have a blank, a control character, or anything beyond ASCII. */
  unusual(): number[] {
    const { offsets, poolView, length } = this;
    const found: number[] = [];
    for (let p = 0, k = 0, end = offsets[length]; p < end; p += 4) {
      const word = poolView.getInt32(p, true);
      // Either sum sets a top bit, unless all four bytes are from 0x21 to 0x7e.
      if ((((word - 0x21212121) | (word + 0x01010101) | word) & 0x80808080) === 0) continue;
      for (let q = p; q < Math.min(p + 4, end); q++) {
        while (offsets[k + 1] <= q) k++;
        if ((this.pool[q] - 0x21) >>> 0 > 0x7e - 0x21 && found.at(-1) !== k) found.push(k);
      }
    }
    return found;
  }

  /** The table's arrays, moved to where the kernels can reach them. From now on the kernels also fill its slots. */
  heldBy(kernel: TableKernel): [pool: Uint8Array, offsets: Int32Array, slots: Int32Array] {
    this.kernel = kernel;
    this.setPool(kernel.hold(this.pool));
    this.offsets = kernel.hold(this.offsets);
    this.slots = kernel.hold(this.slots);
    return [this.pool, this.offsets, this.slots];
  }

  /** Gives the table its slots, so that the kernels can search it. */
  index(kernel: TableKernel): void {
    this.kernel = kernel;
    if (this.mask === 0) this.fillSlots();
  }

  /** Makes room for the kernels to add this many names and bytes. */
  reserve(kernel: TableKernel, names: number, bytes: number): void {
    this.kernel = kernel;
    this.setPool(kernel.grown(this.pool, this.offsets[this.length] + bytes + PADDING, MAX_NAMES_BYTES + PADDING));
    this.offsets = kernel.grown(this.offsets, this.length + names + 2, MAX_NAMES + 1);
    if (this.mask !== 0 && !this.hasSlotsFor(names)) this.fillSlots(names);
  }

  private setPool(pool: Uint8Array): void {
    if (pool !== this.pool) [this.pool, this.poolView] = [pool, dataViewOf(pool)];
  }

  private hasSlotsFor(more: number, mask = this.mask): boolean {
    return this.length + more <= mask - (mask >> (mask < MANY_SLOTS ? 1 : 2));
  }

  /** Appends a batch. Names in ASCII are encoded together, which is far quicker than one by one. */
  private appendAll(names: readonly string[]): void {
    const text = names.join("");
    const bytes = encodeText(text);
    if (bytes.length !== text.length) {
      for (const name of names) this.appendText(name);
      return;
    }
    let end = this.offsets[this.length];
    this.grow(end + bytes.length, names.length);
    this.pool.set(bytes, end);
    for (const name of names) {
      end += name.length;
      this.offsets[++this.length] = end;
    }
  }

  /** The slot that holds the name, or the empty one where it belongs. */
  private slotOf(hash: number, view: DataView, start: number, end: number): number {
    const { slots, mask } = this;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0 || (((entry ^ hash) & ~mask) === 0 && this.is((entry & mask) - 1, view, start, end))) return slot;
    }
  }

  /** Whether the name is longer than the last one, or as long and greater byte by byte. */
  private followsLast(view: DataView, start: number, end: number): boolean {
    if (this.length === 0) return true;
    let q = this.offsets[this.length - 1];
    const longer = end - start - (this.offsets[this.length] - q);
    if (longer !== 0) return longer > 0;
    for (let p = start; p < end; p += 4, q += 4) {
      const past = 8 * Math.max(p + 4 - end, 0);
      const own = view.getUint32(p) >>> past;
      const last = this.poolView.getUint32(q) >>> past;
      if (own !== last) return own > last;
    }
    return false;
  }

  /** Adds the name to the pool, and gives its index. */
  private store(view: DataView, start: number, end: number): number {
    const at = this.offsets[this.length];
    const next = at + end - start;
    if (next + PADDING > this.pool.length || this.length + 2 > this.offsets.length) this.grow(next, 1);
    const { poolView } = this;
    for (let p = start, q = at; p < end; p += 4, q += 4) poolView.setInt32(q, view.getInt32(p, true), true);
    this.offsets[this.length + 1] = next;
    return this.length++;
  }

  /** Makes room for `more` names, with which the pool will hold `bytes`. */
  private grow(bytes: number, more: number): void {
    const names = this.length + more;
    if (names > MAX_NAMES) refuseTooLarge(`the model has more than ${count(MAX_NAMES, "row")} or columns`);
    if (bytes > MAX_NAMES_BYTES) refuseTooLarge(`the names take more than ${sizeText(MAX_NAMES_BYTES)}`);
    if (bytes + PADDING > this.pool.length)
      this.setPool(grown(this.pool, Math.min(4 * bytes, MAX_NAMES_BYTES) + PADDING));
    if (names + 1 > this.offsets.length) this.offsets = grown(this.offsets, Math.min(4 * names, MAX_NAMES) + 1);
  }

  /** Hashes the names into enough slots for them and `more`. */
  private fillSlots(more = 0): void {
    let size = Math.max(FEWEST_SLOTS, (this.mask + 1) * (this.mask < MANY_SLOTS - 1 ? 4 : 2));
    while (!this.hasSlotsFor(more, size - 1)) size *= 2;
    const { kernel } = this;
    if (size > this.slots.length)
      this.slots = kernel?.grown(this.slots.subarray(0, 0), size) ?? pagedArray<Int32Array>(Int32Array, size);
    this.mask = size - 1;
    if (kernel?.fillSlots(this)) return;
    const { offsets, poolView, length, mask } = this;
    // Written before it is read, since a fresh page that is read first is faulted in twice.
    const slots = this.slots.fill(0, 0, size);
    for (let index = 0; index < length; index++) {
      const hash = hashName(poolView, offsets[index], offsets[index + 1]);
      const slot = this.slotOf(hash, poolView, offsets[index], offsets[index + 1]);
      if (slots[slot] === 0) slots[slot] = (hash & ~mask) | (index + 1);
      else this.shared.add((slots[slot] & mask) - 1);
    }
  }
}

const scratch = new Uint8Array(1024);
const scratchView = dataViewOf(scratch);

/** `name` in UTF-8, valid until the next call. */
export function viewOf(name: string): [view: DataView, start: number, end: number] {
  let p = 0;
  if (name.length + PADDING <= scratch.length) {
    for (; p < name.length && name.charCodeAt(p) < 0x80; p++) scratch[p] = name.charCodeAt(p);
  }
  if (p === name.length) return [scratchView, 0, p];
  const bytes = encodeText(name + " ".repeat(PADDING));
  return [dataViewOf(bytes), 0, bytes.length - PADDING];
}
