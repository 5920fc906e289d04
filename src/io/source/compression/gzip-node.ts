// gzip through Node's zlib. zlib reads one member after another, but stops at a zero between two, so it is started
// again at the next byte that is not zero.

import { pipeline, Readable } from "node:stream";
import { MessageChannel } from "node:worker_threads";
import { createGunzip, gunzipSync } from "node:zlib";
import { messageOf } from "../../../base/errors.js";
import { joined } from "../../text/bytes.js";
import { decompressedLimit, MAX_BUFFER_BYTES, MIB } from "../../text/limits.js";
import { refuseDecompressedSize } from "../../text/parse-error.js";
import { corrupt } from "./guards.js";
import { firstMemberChunks } from "./gzip-native.js";

/** A chunk of the stored file, which starts at byte `start`. It is kept until zlib has consumed it. */
interface Link {
  bytes: Uint8Array;
  start: number;
  next?: Promise<Link | undefined>;
}

function zlibFailed(error: unknown): never {
  if (/^Z_/.test(String((error as { code?: unknown }).code))) corrupt("gzip", messageOf(error));
  throw error;
}

let closedPort: { postMessage(value: undefined, transfer: ArrayBuffer[]): void } | undefined;

/**
 * Frees the large buffer that `chunk` ends, once all of it has been used. Left to the collector, such buffers pile up by tens
 * of megabytes, and each new one is fresh memory. A buffer is freed when it is sent to a port that is closed.
 */
function freeIfUsedUp({ buffer, byteOffset, length }: Uint8Array): void {
  if (buffer.byteLength < MIB || byteOffset + length < buffer.byteLength) return;
  if (!closedPort) {
    const { port1 } = new MessageChannel();
    port1.close();
    closedPort = port1;
  }
  closedPort.postMessage(undefined, [buffer as ArrayBuffer]);
}

/** Decodes the members that are in `head` and then in `stored`. */
async function* zlibChunks(head: Uint8Array, stored: AsyncIterator<Uint8Array>): AsyncGenerator<Uint8Array> {
  /** The bytes of a link that zlib has consumed. */
  let spare: Uint8Array | undefined;
  /** The streams queue their input, so they get copies of the buffer that is read into. */
  function copyOf(bytes: Uint8Array): Uint8Array {
    const copy = spare?.length === bytes.length ? spare : new Uint8Array(bytes.length);
    spare = undefined;
    copy.set(bytes);
    return copy;
  }
  const after = (link: Link): Promise<Link | undefined> => {
    link.next ??= stored
      .next()
      .then(({ done, value }) => (done ? undefined : { bytes: copyOf(value), start: link.start + link.bytes.length }));
    return link.next;
  };
  async function* bytesFrom(link: Link | undefined, from: number): AsyncGenerator<Uint8Array> {
    for (; link; link = await after(link)) yield link.bytes.subarray(Math.max(from - link.start, 0));
  }
  let link: Link | undefined = { bytes: head, start: 0 };
  for (let from = 0; ; ) {
    for (; link; link = await after(link)) {
      while (link.bytes[from - link.start] === 0) from++;
      if (from < link.start + link.bytes.length) break;
    }
    if (!link) return;
    const inflater = createGunzip({ chunkSize: 2 * MIB, ...{ readableHighWaterMark: 4 * MIB } });
    // A failure on either side also ends the loop below, which reports it.
    pipeline(Readable.from(bytesFrom(link, from), { highWaterMark: 1 }), inflater, () => {});
    try {
      for await (const chunk of inflater) {
        yield chunk;
        freeIfUsedUp(chunk);
        while (link && link.start + link.bytes.length < from + inflater.bytesWritten) {
          spare = link.bytes;
          link = await after(link);
        }
      }
    } catch (error) {
      zlibFailed(error);
    }
    from += inflater.bytesWritten;
  }
}

/** `source.bytes` tells how much of the file has been read, which sets the limit on what it may unpack to. */
export async function* gunzipChunks(
  stored: AsyncIterator<Uint8Array>,
  source: { bytes: number; mayUseAddon?: boolean },
): AsyncGenerator<Uint8Array> {
  async function* members(): AsyncGenerator<Uint8Array> {
    yield* zlibChunks(source.mayUseAddon ? yield* firstMemberChunks(stored) : new Uint8Array(0), stored);
  }
  let size = 0;
  for await (const chunk of members()) {
    size += chunk.length;
    if (size > decompressedLimit(source.bytes)) refuseDecompressedSize(decompressedLimit(source.bytes));
    yield chunk;
  }
}

export function gunzip(compressed: Uint8Array): Uint8Array {
  const limit = Math.min(decompressedLimit(compressed.length), MAX_BUFFER_BYTES);
  const parts: Uint8Array[] = [];
  try {
    for (let p = 0, size = 0; p < compressed.length; ) {
      const options = { maxOutputLength: Math.max(limit - size, 1), info: true };
      // With `info`, zlib also gives its engine, which has counted the bytes that it consumed.
      const { buffer, engine } = gunzipSync(compressed.subarray(p), options) as unknown as {
        buffer: Uint8Array;
        engine: { bytesWritten: number };
      };
      parts.push(buffer);
      size += buffer.length;
      if (size > limit) refuseDecompressedSize(limit);
      for (p += engine.bytesWritten; compressed[p] === 0; ) p++;
    }
  } catch (error) {
    if ((error as { code?: unknown }).code === "ERR_BUFFER_TOO_LARGE") refuseDecompressedSize(limit);
    zlibFailed(error);
  }
  return parts.length === 1 ? parts[0] : joined(parts);
}
