// Scans blocks of a file ahead of their reader, on any threads. The reader says what shape of line it is in, and
// the blocks that follow are scanned on the guess that they are of that shape too.

import { host } from "#host";
import { type Block, blockOver, PADDING } from "../text/block.js";
import { MIB } from "../text/limits.js";
import { ScanKernel } from "./kernel.js";
import { NATIVE_SCAN_FROM, nativeScanRuntime } from "./native-runtime.js";
import type { OpenFile, ScanRuntime } from "./runtime.js";
import { isSameScan, type ScanRequest, Slot } from "./slot.js";
import { Field, Kind, type Records } from "./task.js";
import { WASM_SCAN_FROM, wasmScanRuntime } from "./wasm-runtime.js";

/** The defaults suit real files. Tests use tiny blocks, to put a block boundary at every byte. */
export interface ScanSettings {
  /** Default: FEASTOL_BACKEND. With any name but "wasm", the addon is used if it loads. */
  backend?: string;
  /** A block ends with the last whole line in so many more bytes. */
  blockBytes: number;
  /** The first block is what a format is told from. */
  firstBlockBytes: number;
  /** The file sizes from which the scanner, and then its threads, are used. By default the runtime says. */
  scanFrom?: number;
  helpFrom?: number;
}

const MOST_THREADS = 16;
/** A block with more sections than this is left to the general reader, so that it is not scanned for each. */
const MOST_SHAPES = 8;
/** A block of less than this share of the usual size is scanned sooner than it is handed to another thread. */
const SMALL_SHARE = 1 / 16;
/** A part is read with this many bytes of the next, in which its last line is likely to end. */
const OVERLAP = 2048;
/** Parts of the next file take their turns after any of this one. */
const LATER = 2 ** 30;

/** One scanner serves a model and then its solutions, which share the name tables. Call `close` when done. */
export class Scanner {
  readonly settings: ScanSettings;
  /** Undefined until a file is large enough to scan. */
  kernel: ScanKernel | undefined;
  /** How many blocks may wait for the reader. */
  lead = 0;
  /** The size of a block of the current file. */
  blockBytes: number;
  /** Called once there are threads to read the next file early. */
  onHelpers?: () => void;
  readonly threads: number;
  #runtime: ScanRuntime | undefined;
  /** The runtimes that are still to be tried. */
  #choices: ("native" | "wasm")[];
  /** The slot of each block of the current file, and of each part of the next. */
  readonly #slots = new Map<Block, Slot>();
  readonly #early = new Map<Block, Slot>();
  readonly #free: Slot[] = [];
  readonly #plain: Uint8Array[] = [];
  #request: ScanRequest | undefined;
  #turn = 0;

  /** With no threads nothing is scanned. */
  constructor(threads: number, settings?: Partial<ScanSettings>) {
    this.settings = { blockBytes: MIB / 2, firstBlockBytes: MIB / 16, ...settings };
    this.blockBytes = this.settings.blockBytes;
    this.threads = Math.min(threads, MOST_THREADS);
    this.#choices = threads > 0 ? ["native", "wasm"] : [];
  }

  get mayUseAddon(): boolean {
    return this.threads > 0 && (this.settings.backend ?? host.setting("FEASTOL_BACKEND")) !== "wasm";
  }

  /** Says that there are at least `least` bytes to read, and at most about `most`. */
  expect(least: number, most: number): void {
    const { blockBytes, firstBlockBytes, helpFrom } = this.settings;
    this.blockBytes = Math.min(blockBytes, Math.max(most, firstBlockBytes));
    while (this.#choices.length > 0 && least >= this.#scanFrom(this.#choices[0])) this.#open(least, most);
    if (!this.#runtime || !this.kernel) return;
    this.kernel.fileBytes = Math.max(this.kernel.fileBytes, most);
    if (this.lead > 0 || this.threads < 2 || least < (helpFrom ?? this.#runtime.helpFrom)) return;
    this.lead = this.#runtime.start(this.threads - 1);
    this.kernel.hasHelpers = this.lead > 0;
    this.onHelpers?.();
  }

  /** An empty block with room for `length` bytes. Give it back with `recycle`. */
  newBlock(length: number): Block {
    const slot = this.#openSlot(length, 2 * length);
    const spare = slot?.text ?? this.#plain.pop();
    const block = blockOver(spare && length + PADDING <= spare.length ? spare : new Uint8Array(2 * length + PADDING));
    if (slot) this.#slots.set(block, slot);
    return block;
  }

  /** The block is whole, and may be scanned from now on. */
  submit(block: Block): void {
    const slot = this.#slots.get(block);
    if (!slot) return;
    slot.fields[Field.end] = block.end;
    slot.fields[Field.turn] = this.#turn++;
    if (this.lead > 0 && this.#request && block.end >= SMALL_SHARE * this.blockBytes) slot.offer(this.#request);
  }

  recycle(block: Block): void {
    const slot = this.#slots.get(block);
    this.#slots.delete(block);
    slot?.withdraw();
    if (slot) this.#free.push(slot);
    else this.#plain.push(block.bytes);
  }

  /** Whether `newPart` can read this file. */
  canRead(file: OpenFile): boolean {
    return this.#runtime?.canRead(file) ?? false;
  }

  /**
   * A block that some thread will read from the file at `offset`, and then scan. With a `guess` at its shape it is a part of
   * the next file, which is read only by threads that have nothing else to do, and which lasts until it is adopted.
   */
  newPart({ descriptor }: OpenFile, offset: number, guess?: ScanRequest): Block {
    const { blockBytes } = this.settings;
    const length = blockBytes + Math.min(blockBytes - 1, OVERLAP);
    const slot = this.#openSlot(length, 2 * blockBytes) as Slot;
    const [block, { fields }] = [blockOver(slot.text), slot];
    (guess ? this.#early : this.#slots).set(block, slot);
    new Float64Array(fields.buffer, fields.byteOffset, 1)[Field.offset] = offset;
    [fields[Field.file], fields[Field.toRead], fields[Field.most]] = [descriptor, length, blockBytes];
    fields[Field.turn] = this.#turn++ + (guess ? LATER : 0);
    slot.offer(guess ?? this.#request);
    return block;
  }

  /** Makes the parts of the next file those of the current one. */
  adopt(): void {
    for (const [block, slot] of this.#early) this.#slots.set(block, slot);
    if (this.#early.size > 0) this.#turn += LATER;
    this.#early.clear();
  }

  /** Waits until the part has been read. Its `filled` is negative if that failed. */
  awaitPart(block: Block): void {
    const slot = this.#slots.get(block) as Slot;
    slot.await();
    [block.start, block.end, block.filled] = [
      slot.fields[Field.from],
      slot.fields[Field.end],
      slot.fields[Field.filled],
    ];
  }

  /** The records of `block` and the first one of the unit that starts at `position`, if a regular unit starts there. */
  recordsAt(block: Block, request: ScanRequest, position: number): [records: Records, first: number] | undefined {
    const slot = this.#slots.get(block);
    if (!slot || this.kernel?.isFull || position >= block.end) return undefined;
    if (!isSameScan(this.#request, request)) {
      if (slot.shapes++ >= MOST_SHAPES) return undefined;
      this.#request = request;
      this.#offerOthers(slot, request);
    }
    if (!isSameScan(slot.request, request)) slot.withdraw();
    slot.await();
    // The scan may have stopped early, and otherwise only blank lines are left.
    const isPast = slot.state === "none" || position >= slot.records.start(slot.records.count - 1);
    if (isPast && !slot.scan(request, position)) return undefined;
    const { records } = slot;
    while (records.start(slot.cursor) < position) slot.cursor++;
    const isUnit = records.start(slot.cursor) === position && records.kind(slot.cursor) !== Kind.irregular;
    return isUnit ? [records, slot.cursor] : undefined;
  }

  /** Tells that the reader has taken the records before this one. */
  passTo(block: Block, record: number): void {
    (this.#slots.get(block) as Slot).cursor = record;
  }

  /** Tells that the reader has no fast path for now, so that later blocks are not scanned in vain. */
  pause(): void {
    this.#request = undefined;
  }

  /** Ends a file. No task refers to it afterwards, and all of its entries are stored. */
  rest(): void {
    this.pause();
    for (const block of this.#slots.keys()) this.recycle(block);
    for (const { fields } of this.#free) this.kernel?.finishStore(fields);
    if (this.#early.size === 0) this.#turn = 0;
  }

  close(): void {
    this.adopt();
    this.rest();
    this.#free.length = 0;
    this.#runtime?.stop();
  }

  #scanFrom(choice: "native" | "wasm"): number {
    return this.settings.scanFrom ?? (choice === "native" ? NATIVE_SCAN_FROM : WASM_SCAN_FROM);
  }

  /** Tries the next runtime. If none can be had, the general reader takes every line. */
  #open(least: number, most: number): void {
    const choice = this.#choices.shift();
    const { blockBytes, firstBlockBytes } = this.settings;
    if (choice === "native" && !this.mayUseAddon) return;
    try {
      this.#runtime =
        choice === "native"
          ? nativeScanRuntime(least)
          : wasmScanRuntime(most, Math.max(blockBytes, firstBlockBytes), this.threads - 1);
    } catch {
      return;
    }
    [this.kernel, this.#choices] = [new ScanKernel(this.#runtime), []];
  }

  #openSlot(length: number, ample: number): Slot | undefined {
    const [runtime, kernel] = [this.#runtime, this.kernel];
    if (!runtime || !kernel || kernel.isFull) return undefined;
    // The slot that was used last is the likeliest to be in the cache.
    let slot = this.#free
      .splice(
        this.#free.findLastIndex((free) => free.fits(length)),
        1,
      )
      .at(0);
    if (!slot) {
      const task = runtime.newTask();
      slot = task && new Slot(task, runtime, kernel);
    }
    slot?.open(length, ample);
    return slot;
  }

  /** Has the blocks after the reader's scanned for a new request. */
  #offerOthers(own: Slot, request: ScanRequest): void {
    for (const [block, slot] of this.#slots) {
      const isAhead = slot.state !== "none" || (this.lead > 0 && block.end > 0);
      if (slot !== own && isAhead && !isSameScan(slot.request, request)) slot.offer(request);
    }
  }
}
