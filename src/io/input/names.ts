// Numbers names in order of arrival, and finds them again from bytes, without making strings.

import { count } from "../../text.js";
import { decodeText, decodeUtf8, encodeText } from "./encoding.js";
import { tooLarge } from "./fault.js";
import { grown } from "./grow.js";
import { MAX_NAME_BYTES, MAX_NAMES, MAX_NAMES_BYTES, MIB, sizeText } from "./limits.js";
import { PADDING } from "./lines.js";

/** Follows each name in the pool, so that the engine can split many of them into strings at once. */
const SEPARATOR = 0x0a;

/** Differs from run to run, so that no file can be made to collide. No result depends on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

const GOLDEN = 0x9e3779b1 | 0;

/** Names are taken a word at a time. Shifting the last word left drops the bytes that lie past the name's end. */
function hashOf(view: DataView, start: number, end: number): number {
  let hash = SEED;
  for (let p = start; p < end; p += 4) {
    hash = Math.imul(hash ^ (view.getInt32(p, true) << (8 * Math.max(p + 4 - end, 0))), GOLDEN);
    hash ^= hash >>> 16;
  }
  hash = Math.imul(hash, GOLDEN);
  return hash ^ (hash >>> 16);
}

/** Every `view` must have PADDING bytes after `end`. */
export class NameTable {
  size = 0;
  private pool = new Uint8Array(1024);
  private poolView = new DataView(this.pool.buffer);
  /** Name i is `pool[offsets[i]..offsets[i + 1] − 1)`. */
  private offsets = new Int32Array(256);
  /**
   * Open addressing, at most half full. The low bits of a hash choose the slot. There they hold the name's index
   * plus one, and the other bits of the hash stay, to rule out most other names without a look at the pool.
   */
  private slots = new Int32Array(0);
  /**
   * While names arrive in order, as generated ones do (x9, x10, x11), each is new for certain and none is hashed.
   * The slots are filled at the first search, in one pass, which is several times faster than one by one.
   */
  private hashed = false;

  /** Whether name `index` is these bytes. An index that is not in the table is no name. */
  is(index: number, view: DataView, start: number, end: number): boolean {
    if (index < 0 || index >= this.size) return false;
    const { poolView, offsets } = this;
    const shift = offsets[index] - start;
    if (offsets[index + 1] - 1 !== end + shift) return false;
    for (let p = start; p < end; p += 4) {
      const difference = view.getInt32(p, true) ^ poolView.getInt32(p + shift, true);
      if (difference << (8 * Math.max(p + 4 - end, 0)) !== 0) return false;
    }
    return true;
  }

  /** The name's index, or −1. */
  find(view: DataView, start: number, end: number): number {
    if (!this.hashed) this.hashAll(2);
    const { slots } = this;
    return (slots[this.slotOf(hashOf(view, start, end), view, start, end)] & (slots.length - 1)) - 1;
  }

  /** As `find`, but first tries the name after `previous`: lists mostly keep the order, and that misses no cache. */
  findAfter(previous: number, view: DataView, start: number, end: number): number {
    return this.is(previous + 1, view, start, end) ? previous + 1 : this.find(view, start, end);
  }

  /** The name's index, which is the old `size` if the name is new. */
  intern(view: DataView, start: number, end: number): number {
    if (!this.hashed) {
      if (this.followsLast(view, start, end)) return this.store(view, start, end);
      this.hashAll(4);
    }
    const hash = hashOf(view, start, end);
    const slot = this.slotOf(hash, view, start, end);
    const mask = this.slots.length - 1;
    if (this.slots[slot] !== 0) return (this.slots[slot] & mask) - 1;
    const index = this.store(view, start, end);
    this.slots[slot] = (hash & ~mask) | this.size;
    if (2 * this.size > mask) this.hashAll(8);
    return index;
  }

  findText(name: string): number {
    return this.find(...viewOf(name));
  }

  internText(name: string): number {
    return this.intern(...viewOf(name));
  }

  text(index: number): string {
    return decodeText(this.pool, this.offsets[index], this.offsets[index + 1] - 1);
  }

  /** All the names, in order. */
  texts(): string[] {
    const { offsets, pool, size } = this;
    const batches: string[][] = [];
    for (let first = 0, last = 0; first < size; first = last) {
      while (last < size && offsets[last] - offsets[first] < 64 * MIB) last++;
      const joined = decodeUtf8(pool.subarray(offsets[first], offsets[last] - 1));
      batches.push(joined?.split("\n") ?? Array.from({ length: last - first }, (_, k) => this.text(first + k)));
    }
    return batches.length === 1 ? batches[0] : ([] as string[]).concat(...batches);
  }

  /** The slot that holds the name, or the empty one where it belongs. */
  private slotOf(hash: number, view: DataView, start: number, end: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[slot];
      if (entry === 0 || (((entry ^ hash) & ~mask) === 0 && this.is((entry & mask) - 1, view, start, end))) return slot;
    }
  }

  /** Whether the name is longer than the last one, or as long and greater byte by byte. */
  private followsLast(view: DataView, start: number, end: number): boolean {
    if (this.size === 0) return true;
    let q = this.offsets[this.size - 1];
    const longer = end - start - (this.offsets[this.size] - q - 1);
    if (longer !== 0) return longer > 0;
    for (let p = start; p < end; p++, q++) {
      const greater = view.getUint8(p) - this.pool[q];
      if (greater !== 0) return greater > 0;
    }
    return false;
  }

  /** Adds the name to the pool, and gives its index. */
  private store(view: DataView, start: number, end: number): number {
    const at = this.offsets[this.size];
    const next = at + end - start + 1;
    if (end - start > MAX_NAME_BYTES) tooLarge(`a name is longer than ${count(MAX_NAME_BYTES, "byte")}`);
    if (this.size === MAX_NAMES) tooLarge(`the model has more than ${count(MAX_NAMES, "row")} or columns`);
    if (next + PADDING > this.pool.length) {
      if (next > MAX_NAMES_BYTES) tooLarge(`the names take more than ${sizeText(MAX_NAMES_BYTES)}`);
      this.pool = grown(this.pool, Math.min(4 * next, MAX_NAMES_BYTES) + PADDING);
      this.poolView = new DataView(this.pool.buffer);
    }
    if (this.size + 2 > this.offsets.length) this.offsets = grown(this.offsets);
    const { poolView } = this;
    for (let p = start, q = at; p < end; p += 4, q += 4) poolView.setInt32(q, view.getInt32(p, true), true);
    this.pool[next - 1] = SEPARATOR;
    this.offsets[this.size + 1] = next;
    return this.size++;
  }

  /** Makes the slots anew, at least `room` of them for each name. */
  private hashAll(room: number): void {
    const { offsets, poolView, size } = this;
    // Written before it is read, since a fresh page that is read first is faulted in twice.
    const slots = new Int32Array(2 ** Math.ceil(Math.log2(room * Math.max(size, 32)))).fill(0);
    const mask = slots.length - 1;
    for (let index = 0; index < size; index++) {
      const hash = hashOf(poolView, offsets[index], offsets[index + 1] - 1);
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = (hash & ~mask) | (index + 1);
    }
    this.slots = slots;
    this.hashed = true;
  }
}

const scratch = new Uint8Array(1024);
const scratchView = new DataView(scratch.buffer);

/** `name` in UTF-8, valid until the next call. */
function viewOf(name: string): [view: DataView, start: number, end: number] {
  let p = 0;
  if (name.length + PADDING <= scratch.length) {
    for (; p < name.length && name.charCodeAt(p) < 0x80; p++) scratch[p] = name.charCodeAt(p);
  }
  if (p === name.length) return [scratchView, 0, p];
  const bytes = encodeText(name);
  return [new DataView(grown(bytes, bytes.length + PADDING).buffer), 0, bytes.length];
}
