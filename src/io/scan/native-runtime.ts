// The scanner in the native addon, whose kernels work on ordinary typed arrays.

import { host } from "#host";
import { chosenInstructionSet } from "../../backends/runtime/native.js";
import { CACHE_LINE } from "../../backends/runtime/runtime.js";
import { type ArrayType, HUGE_PAGE, pagedArray } from "../../base/host/memory.js";
import { MIB } from "../text/limits.js";
import { LEAD, type ScanRuntime } from "./runtime.js";
import { FIELD_WORDS, type Operand, type Operands } from "./task.js";

/** The class that native/scan/binding.cc exports. */
interface NativeScanner {
  run(fields: Int32Array, operands: Operands): void;
  offer(place: number, fields: Int32Array, operands: Operands): void;
  settle(place: number, wanted: boolean): boolean;
  start(helpers: number): void;
  stop(): void;
  touchAhead(memory: Uint8Array): void;
  canRead(descriptor: number, inode: number, size: number): boolean;
}

export const NATIVE_SCAN_FROM = MIB / 16;

/**
 * V8 collects the whole heap for every 64 MB of new arrays, though most of these are never touched. So for a large file they
 * are cut from one buffer, of this many times the file's size. An array that would take over a quarter of it is kept apart,
 * so that it is freed when it is outgrown.
 */
const RESERVED_FROM = 8 * MIB;
const RESERVED_SHARE = 6;
const MOST_RESERVED = 2047 * MIB;

const GROWTH = 16;
/** An array that grows onto huge pages gets this share of the file's size at once, which few outgrow. */
const AMPLE_SHARE = 1 / 4;
/** The next huge page of an array is touched once the writing is this near to it. */
const TOUCH_AHEAD = HUGE_PAGE / 2;

class Reservation {
  readonly #buffer: ArrayBuffer;
  /** The first edge of a huge page, and the bytes in use after it. */
  readonly #base: number;
  #used = 0;

  constructor(bytes: number) {
    this.#buffer = new ArrayBuffer(bytes);
    this.#base = host.preferHugePages(new DataView(this.#buffer, 0, 0));
  }

  take<T>(type: ArrayType<T>, length: number, isSparse: boolean): T | undefined {
    const bytes = length * type.BYTES_PER_ELEMENT;
    const unit = isSparse || bytes <= HUGE_PAGE / 2 ? CACHE_LINE : HUGE_PAGE;
    const [start, size] = [this.#used, bytes].map((amount) => Math.ceil(amount / unit) * unit);
    if (4 * size > this.#buffer.byteLength || this.#base + start + size > this.#buffer.byteLength) return undefined;
    this.#used = start + size;
    if (unit === HUGE_PAGE) host.preferHugePages(new DataView(this.#buffer, this.#base + start, size));
    return new type(this.#buffer, this.#base + start, length);
  }
}

function reservationFor(fileBytes: number): Reservation | undefined {
  try {
    return fileBytes < RESERVED_FROM
      ? undefined
      : new Reservation(Math.ceil(Math.min(RESERVED_SHARE * fileBytes, MOST_RESERVED)));
  } catch {
    // Where address space is scarce, each array is allocated by itself.
    return undefined;
  }
}

/** For a file of at least `fileBytes`. Throws if the addon does not load. */
export function nativeScanRuntime(fileBytes: number): ScanRuntime {
  const { Scanner } = host.loadAddon() as { Scanner: new (isa: number) => NativeScanner };
  const scanner = new Scanner(chosenInstructionSet());
  const reservation = reservationFor(fileBytes);
  /** The bytes of each array that have been touched ahead. */
  const touched = new WeakMap<Operand, number>();
  let tasks = 0;
  return {
    helpFrom: 3 * MIB,
    storesEntries: true,
    newTask: () => ({ place: tasks++, fields: new Int32Array(FIELD_WORDS) }),
    allocate<T extends Operand>(like: T, length: number, isSparse = false): T {
      const type = like.constructor as ArrayType<T>;
      const reserved = reservation?.take(type, length, isSparse);
      if (reserved) return reserved;
      return isSparse
        ? new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT), 0, length)
        : pagedArray(type, length);
    },
    roomFor: (bytes) => Math.max(GROWTH * bytes, GROWTH * bytes > HUGE_PAGE / 2 ? AMPLE_SHARE * fileBytes : 0),
    touchAhead(array, end) {
      const from = touched.get(array) ?? 0;
      const pages = Math.ceil((end * array.BYTES_PER_ELEMENT + TOUCH_AHEAD) / HUGE_PAGE);
      const to = Math.min(pages * HUGE_PAGE, array.byteLength);
      if (to <= from || to <= HUGE_PAGE) return;
      touched.set(array, to);
      scanner.touchAhead(new Uint8Array(array.buffer, array.byteOffset + from, to - from));
    },
    reaches: () => true,
    release: (array) => array,
    canRead: ({ descriptor, inode, size }) => scanner.canRead(descriptor, inode, size),
    run: ({ fields }, operands) => scanner.run(fields, operands),
    offer: ({ place, fields }, operands) => scanner.offer(place, fields, operands),
    settle: ({ place }, wanted) => scanner.settle(place, wanted),
    start(helpers) {
      scanner.start(helpers);
      return LEAD * helpers;
    },
    stop: () => scanner.stop(),
  };
}
