// The first member of a gzip file (RFC 1952), through the addon's inflater. Nearly every file has only that one. Later
// members, and headers that are not plain, are left to zlib.

import zlib from "node:zlib";
import { host } from "#host";
import { MIB } from "../../text/limits.js";
import { BAD_CHECK, corrupt, ENDS_EARLY } from "./guards.js";
import { hasTrailerAt, TRAILER_BYTES } from "./gzip-trailer.js";

/** Decodes the next piece of one stream on another thread. native/inflate/inflater.h describes the arguments. */
type Inflate = (input: Uint8Array, bit: number, stop: number, output: Uint8Array, written: number) => Promise<Progress>;
interface Progress {
  status: number;
  bit: number;
  written: number;
}
const Status = { more: 0, ended: 1, invalid: 2 } as const;

const INPUT_MARGIN = 1024;
/** How far back a match can refer. */
const WINDOW = 32_768;
const OUTPUT_BYTES = 2 * MIB;

const [FIXED_HEADER_BYTES, DEFLATE] = [10, 8];
const Flag = { text: 1, name: 8, comment: 16 } as const;

/** The length of the header that `head` starts with, if it is whole and has nothing optional but a name and a comment. */
function plainHeaderBytes(head: Uint8Array): number | undefined {
  const [, , method, flags] = head;
  if (head.length < FIXED_HEADER_BYTES || method !== DEFLATE || flags & ~(Flag.text | Flag.name | Flag.comment))
    return undefined;
  let end = FIXED_HEADER_BYTES;
  for (const flag of [Flag.name, Flag.comment]) if (flags & flag && end > 0) end = head.indexOf(0, end) + 1;
  return end || undefined;
}

/** Older versions of Node have no `crc32`, and not every installation has the addon. */
function newInflater(): Inflate | undefined {
  try {
    return typeof zlib.crc32 === "function"
      ? (host.loadAddon() as { newInflater(): Inflate }).newInflater()
      : undefined;
  } catch {
    return undefined;
  }
}

/** The stored bytes that are still to be decoded, with a margin after them. */
class Input {
  bytes = new Uint8Array(0);
  bit = 0;
  end = 0;
  /** Whether the file has no more. */
  isLast = false;
  readonly #stored: AsyncIterator<Uint8Array>;

  constructor(stored: AsyncIterator<Uint8Array>) {
    this.#stored = stored;
  }

  /** The bytes that have not been begun. */
  get rest(): Uint8Array {
    return this.bytes.subarray(Math.ceil(this.bit / 8), this.end);
  }

  /** The inflater begins no step from here on. Only in the file's last bytes can it run past the real ones. */
  get stop(): number {
    return this.isLast ? this.end : this.end - INPUT_MARGIN;
  }

  /** Reads until there are `least` bytes in hand, or the file ends. */
  async fill(least: number): Promise<void> {
    while (!this.isLast && this.rest.length < least) {
      const { done, value } = await this.#stored.next();
      if (done) this.isLast = true;
      else this.#append(value);
    }
  }

  #append(chunk: Uint8Array): void {
    const kept = this.bytes.subarray(this.bit >> 3, this.end);
    this.bit %= 8;
    this.end = kept.length + chunk.length;
    if (this.end + INPUT_MARGIN > this.bytes.length) this.bytes = new Uint8Array(this.end + 2 * INPUT_MARGIN);
    this.bytes.set(kept);
    this.bytes.set(chunk, kept.length);
  }
}

/** Two buffers take turns, so that one piece is inflated while the reader has the one before. */
async function* inflatedChunks(inflate: Inflate, input: Input, outputBytes: number): AsyncGenerator<Uint8Array> {
  let [output, other] = [new Uint8Array(outputBytes), new Uint8Array(outputBytes)];
  let [from, ready]: [number, Uint8Array | undefined] = [0, undefined];
  for (let status: number = Status.more; status !== Status.ended; ) {
    const piece = inflate(input.bytes, input.bit, input.stop, output, from);
    if (ready) yield ready;
    const progress = await piece;
    ({ status, bit: input.bit } = progress);
    // The last bytes must hold the trailer, so a piece that came near their end may have been decoded from the margin.
    if (input.isLast && input.rest.length < TRAILER_BYTES) corrupt("gzip", ENDS_EARLY);
    ready = output.subarray(from, progress.written);
    try {
      if (status === Status.invalid) corrupt("gzip", "it has an invalid block");
      await input.fill(status === Status.ended ? TRAILER_BYTES : INPUT_MARGIN + 1);
    } catch (error) {
      yield ready;
      throw error;
    }
    from = Math.min(progress.written, WINDOW);
    other.set(output.subarray(progress.written - from, progress.written));
    [output, other] = [other, output];
  }
  if (ready) yield ready;
}

/**
 * Yields the first member's content, or nothing if zlib must read it. Returns the bytes that were taken from `stored` and
 * not used. A chunk is valid until the next is asked for.
 */
export async function* firstMemberChunks(
  stored: AsyncIterator<Uint8Array>,
  outputBytes = OUTPUT_BYTES,
): AsyncGenerator<Uint8Array, Uint8Array> {
  const input = new Input(stored);
  await input.fill(2 * INPUT_MARGIN);
  const headerBytes = plainHeaderBytes(input.rest.subarray(0, INPUT_MARGIN - 1));
  const inflate = headerBytes && newInflater();
  if (!inflate) return input.rest;
  input.bit = 8 * headerBytes;

  let [crc, size] = [0, 0];
  for await (const chunk of inflatedChunks(inflate, input, outputBytes)) {
    if (chunk.length === 0) continue;
    [crc, size] = [zlib.crc32(chunk, crc), size + chunk.length];
    yield chunk;
  }
  const { rest } = input;
  if (rest.length < TRAILER_BYTES) corrupt("gzip", ENDS_EARLY);
  if (!hasTrailerAt(rest, 0, crc, size)) corrupt("gzip", BAD_CHECK);
  return rest.subarray(TRAILER_BYTES);
}
