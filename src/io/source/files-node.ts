// Reads and decompresses files under Node. files-browser.ts has the same exports.

import { closeSync, existsSync, fstatSync, openSync, promises, readSync, type Stats, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { FeastolError, messageOf } from "../../base/errors.js";
import { nextTurn } from "../../base/steps.js";
import { printable } from "../../base/text.js";
import { expectFileSize, HEAD_BYTES } from "../lines/feed.js";
import type { OpenFile } from "../scan/runtime.js";
import { joined } from "../text/bytes.js";
import { decompressedLimit, MAX_BUFFER_BYTES, MIB, sizeText } from "../text/limits.js";
import { type Compression, compressionOf, MARK_BYTES } from "../text/magic-numbers.js";
import { invalid, refuseSwapped, refuseTooLarge } from "../text/parse-error.js";
import { decompressedChunks } from "./compression/decompress.js";
import { type OnRead, sizeLimiter } from "./compression/guards.js";
import { gunzipChunks } from "./compression/gzip-node.js";
import { xzChunks } from "./compression/xz.js";
import { entriesOf, isWorkbook, type ZipEntry } from "./compression/zip.js";
import { type FileSource, TURN_MS } from "./source.js";
import { workbookText } from "./workbook/workbook.js";

export { gunzip } from "./compression/gzip-node.js";

const CHUNK_BYTES = MIB;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

function codeOf(error: unknown): string {
  return String((error as { code?: unknown }).code);
}

function unreadable(error: unknown): never {
  invalid(`cannot read the file: ${CAUSES[codeOf(error)] ?? printable(messageOf(error))}`);
}

export function nameOf(path: string | URL): string {
  if (typeof path === "string") return path === "-" ? "standard input" : path;
  try {
    return fileURLToPath(path.href);
  } catch (cause) {
    throw new FeastolError("invalid-option", `${printable(path.href)} is not the URL of a local file`, { cause });
  }
}

export function exists(path: string): boolean {
  return existsSync(path);
}

function openFileOf(descriptor: number, { ino, size, mtimeMs }: Stats): OpenFile {
  return { descriptor, inode: ino, size, changed: mtimeMs };
}

/**
 * Opens a regular file that starts as lines of text do, so that it can be read before its turn. Gives undefined for any
 * other, and leaves any failure to be reported when its turn comes.
 */
export function openEarly(path: string | URL): (OpenFile & { close(): void }) | undefined {
  let descriptor: number | undefined;
  try {
    if (path === "-" || !statSync(path).isFile()) return undefined;
    const [opened, head] = [openSync(path, "r"), new Uint8Array(MARK_BYTES)];
    descriptor = opened;
    readSync(opened, head);
    if (!compressionOf(head) && !head.includes(0) && !/^\s*[[{]/.test(String.fromCharCode(...head)))
      return { ...openFileOf(opened, fstatSync(opened)), close: () => closeSync(opened) };
  } catch {
    // The file's own reader meets the same failure, and names it.
  }
  if (descriptor !== undefined) closeSync(descriptor);
  return undefined;
}

interface Reading {
  descriptor: number;
  read(buffer: Uint8Array): number | Promise<number>;
  close(): void | Promise<void>;
}

/** A regular file is read synchronously, since handing each call to another thread would cost more than the call. */
async function openToRead(path: string): Promise<Reading> {
  if (statSync(path).isFile()) {
    const descriptor = openSync(path, "r");
    return {
      descriptor,
      read: (buffer) => readSync(descriptor, buffer, 0, buffer.length, null),
      close: () => closeSync(descriptor),
    };
  }
  const file = await promises.open(path);
  return {
    descriptor: file.fd,
    read: async (buffer) => (await file.read(buffer, 0, buffer.length, null)).bytesRead,
    close: () => file.close(),
  };
}

/** A pipe is never read ahead: closing it would wait for a writer that may never write again. */
async function* fileChunks(path: string | URL, source: FileSource): AsyncGenerator<Uint8Array> {
  const file = await openToRead(typeof path === "string" ? path : nameOf(path)).catch(unreadable);
  const read = async (buffer: Uint8Array): Promise<number> => file.read(buffer);
  try {
    const stats = fstatSync(file.descriptor);
    if (stats.isFile()) [source.totalBytes, source.file] = [stats.size, openFileOf(file.descriptor, stats)];
    expectFileSize(stats.size);
    let own = new Uint8Array(HEAD_BYTES);
    for (let turnEnd = Date.now() + TURN_MS; ; ) {
      const given = source.isCompressed ? undefined : source.nextBuffer();
      if (!given && source.bytes >= HEAD_BYTES && own.length < CHUNK_BYTES) own = new Uint8Array(CHUNK_BYTES);
      const buffer = given ?? own;
      const length = await read(buffer).catch(unreadable);
      if (length === 0) return;
      yield buffer.subarray(0, length);
      if (Date.now() < turnEnd) continue;
      await nextTurn();
      turnEnd = Date.now() + TURN_MS;
    }
  } finally {
    await file.close();
  }
}

async function* inputChunks(): AsyncGenerator<Uint8Array> {
  try {
    for await (const chunk of process.stdin) yield typeof chunk === "string" ? Buffer.from(chunk) : chunk;
  } catch (error) {
    unreadable(error);
  }
}

async function whole(
  chunks: AsyncIterable<Uint8Array>,
  compression: Compression,
  source: FileSource,
): Promise<Uint8Array> {
  const copies: Uint8Array[] = [];
  for await (const chunk of chunks) {
    if ((source.totalBytes ?? source.bytes) > MAX_BUFFER_BYTES) {
      refuseTooLarge(`the ${compression} file is larger than ${sizeText(MAX_BUFFER_BYTES)}; unpack it first`);
    }
    copies.push(new Uint8Array(chunk));
  }
  return joined(copies);
}

const NOTHING = new Uint8Array(0);

/** While a workbook is parsed, empty chunks let the caller tell its progress. */
function* workbookChunks(entries: ZipEntry[], compressedBytes: number, onRead: OnRead): Generator<Uint8Array> {
  const work = workbookText(entries, compressedBytes, onRead);
  let step = work.next();
  for (; !step.done; step = work.next()) yield NOTHING;
  for (let p = 0; p < step.value.length; p += CHUNK_BYTES) yield step.value.subarray(p, p + CHUNK_BYTES);
}

/** Decodes a file that has been read whole. Its progress is how far the decoder has come. */
async function* heldChunks(
  compression: Exclude<Compression, "gzip">,
  compressed: Uint8Array,
  source: FileSource,
): AsyncGenerator<Uint8Array> {
  const entries = compression === "zip" ? entriesOf(compressed) : [];
  if (isWorkbook(entries) && !source.isSolution) refuseSwapped("a workbook");
  const onRead: OnRead = (bytes) => {
    source.bytes = Math.min(bytes, compressed.length);
  };
  onRead(0);
  const chunks = isWorkbook(entries)
    ? workbookChunks(entries, compressed.length, onRead)
    : compression === "xz"
      ? xzChunks(compressed, onRead)
      : decompressedChunks(compression, compressed, onRead);
  const limited = sizeLimiter(decompressedLimit(compressed.length));
  let turnEnd = Date.now() + TURN_MS;
  for await (const chunk of chunks) {
    yield limited(chunk);
    if (Date.now() < turnEnd) continue;
    await nextTurn();
    turnEnd = Date.now() + TURN_MS;
  }
  if (source.bytes === compressed.length) return;
  onRead(compressed.length);
  yield NOTHING;
}

/**
 * Yields the file's content, decompressed, and keeps `source` current. A chunk is valid until the next is asked for.
 */
export async function* readChunks(path: string | URL, source: FileSource): AsyncGenerator<Uint8Array> {
  const chunks = path === "-" ? inputChunks() : fileChunks(path, source);
  try {
    let head = Buffer.alloc(0);
    while (head.length < MARK_BYTES) {
      const { done, value } = await chunks.next();
      if (done) break;
      head = Buffer.concat([head, value]);
    }
    async function* stored(): AsyncGenerator<Uint8Array> {
      source.bytes = head.length;
      yield head;
      for await (const chunk of chunks) {
        source.bytes += chunk.length;
        yield chunk;
      }
    }
    const compression = compressionOf(head);
    source.isCompressed = compression !== undefined;
    if (compression === undefined) yield* stored();
    else if (compression === "gzip") yield* gunzipChunks(stored(), source);
    else yield* heldChunks(compression, await whole(stored(), compression, source), source);
  } finally {
    await chunks.return(undefined);
  }
}
