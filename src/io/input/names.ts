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

/** The low `length` bytes of a word, for a length of 0 to 3. */
function lowBytes(word: number, length: number): number {
  return word & ((1 << (8 * length)) - 1);
}

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function hashOf(view: DataView, start: number, end: number): number {
  let hash = SEED;
  let p = start;
  for (; p + 4 <= end; p += 4) hash = mix(hash, view.getInt32(p, true));
  return mix(mix(hash, lowBytes(view.getInt32(p, true), end - p)), 0);
}

/** Every `view` must have PADDING bytes after `end`. */
export class NameTable {
  size = 0;
  private pool = new Uint8Array(1024);
  private poolView = new DataView(this.pool.buffer);
  /** Name i is `pool[offsets[i]..offsets[i + 1] − 1)`. */
  private offsets = new Int32Array(256);
  /** Open addressing, at most half full. A slot is two words: the hash, and the index plus one. */
  private slots = new Int32Array(512);

  /** Whether name `index` is these bytes. An index that is not in the table is no name. */
  is(index: number, view: DataView, start: number, end: number): boolean {
    if (index < 0 || index >= this.size) return false;
    const { poolView } = this;
    let q = this.offsets[index];
    if (this.offsets[index + 1] - q - 1 !== end - start) return false;
    let p = start;
    for (; p + 4 <= end; p += 4, q += 4) if (view.getInt32(p, true) !== poolView.getInt32(q, true)) return false;
    return lowBytes(view.getInt32(p, true) ^ poolView.getInt32(q, true), end - p) === 0;
  }

  /** The name's index, or −1. */
  find(view: DataView, start: number, end: number): number {
    return this.slots[this.slotOf(hashOf(view, start, end), view, start, end) + 1] - 1;
  }

  /** As `find`, but first tries the name after `previous`: lists mostly keep the order, and that misses no cache. */
  findAfter(previous: number, view: DataView, start: number, end: number): number {
    return this.is(previous + 1, view, start, end) ? previous + 1 : this.find(view, start, end);
  }

  /** The name's index, which is the old `size` if the name is new. */
  intern(view: DataView, start: number, end: number): number {
    const hash = hashOf(view, start, end);
    const slot = this.slotOf(hash, view, start, end);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    this.store(view, start, end);
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (4 * this.size > this.slots.length) this.spread();
    return this.size - 1;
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
    let slot = (hash << 1) & mask;
    while (slots[slot + 1] !== 0 && !(slots[slot] === hash && this.is(slots[slot + 1] - 1, view, start, end))) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private store(view: DataView, start: number, end: number): void {
    const at = this.offsets[this.size];
    const next = at + end - start + 1;
    if (end - start > MAX_NAME_BYTES) tooLarge(`a name is longer than ${count(MAX_NAME_BYTES, "byte")}`);
    if (this.size === MAX_NAMES) tooLarge(`the model has more than ${count(MAX_NAMES, "row")} or columns`);
    if (next + PADDING > this.pool.length) {
      if (next > MAX_NAMES_BYTES) tooLarge(`the names take more than ${sizeText(MAX_NAMES_BYTES)}`);
      this.pool = grown(this.pool, Math.min(2 * next, MAX_NAMES_BYTES) + PADDING);
      this.poolView = new DataView(this.pool.buffer);
    }
    if (this.size + 2 > this.offsets.length) this.offsets = grown(this.offsets);
    const { poolView } = this;
    for (let p = start, q = at; p < end; p += 4, q += 4) poolView.setInt32(q, view.getInt32(p, true), true);
    this.pool[next - 1] = SEPARATOR;
    this.offsets[++this.size] = next;
  }

  private spread(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = (old[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.slots = slots;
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
