import { createWriteStream, fstatSync, lstatSync, realpathSync, rmSync, type Stats, statSync } from "node:fs";
import { rename } from "node:fs/promises";
import { Readable, type Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { FeastolError, messageWithoutPath } from "../base/errors.js";
import { printable } from "../base/text.js";
import { outputStream } from "../present/output.js";

const IF_ANY = { throwIfNoEntry: false } as const;

function isSame(a: Stats, b: Stats | undefined): boolean {
  return a.dev === b?.dev && a.ino === b.ino;
}

/** Writes beside `target` and then renames, so that a failure or a signal leaves whatever was there. */
async function replace(
  target: string,
  mode: number | undefined,
  writeTo: (to: Writable) => Promise<void>,
): Promise<void> {
  const draft = `${target}.${process.pid}.part`;
  const interrupted = (signal: NodeJS.Signals): void => {
    rmSync(draft, { force: true });
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    await writeTo(createWriteStream(draft, { mode }));
    await rename(draft, target);
  } finally {
    rmSync(draft, { force: true });
    process.off("SIGINT", interrupted).off("SIGTERM", interrupted);
  }
}

async function write(path: string, chunks: Iterable<string>, inputs: string[]): Promise<void> {
  const writeTo = (to: Writable, end = true): Promise<void> =>
    path.endsWith(".gz")
      ? pipeline(Readable.from(chunks), createGzip(), to, { end })
      : pipeline(Readable.from(chunks), to, { end });
  if (path === "-") throw new Error("standard output carries the report, so give a file's name");
  const existing = statSync(path, IF_ANY);
  if (!existing) {
    if (lstatSync(path, IF_ANY)) throw new Error("it is a link to nothing");
    return replace(path, undefined, writeTo);
  }
  // One of our own streams, a device or a pipe cannot be replaced, only written to.
  const own = [outputStream(), process.stderr].find(({ fd }) => isSame(existing, fstatSync(fd)));
  if (own) return writeTo(own, false);
  if (!existing.isFile()) return writeTo(createWriteStream(path));
  if (inputs.some((input) => isSame(existing, statSync(input, IF_ANY))))
    throw new Error("it is one of the files being checked");
  return replace(realpathSync(path), existing.mode, writeTo);
}

/** Writes all of a file or none of it. A name that ends in .gz is gzipped, and none of `inputs` is overwritten. */
export async function writeWhole(path: string, chunks: Iterable<string>, inputs: string[] = []): Promise<void> {
  try {
    await write(path, chunks, inputs);
  } catch (cause) {
    if (cause instanceof FeastolError) throw cause;
    const reason = messageWithoutPath(cause);
    throw new FeastolError("invalid-option", `cannot write ${printable(path)}: ${reason}`, { cause });
  }
}
