import { createWriteStream } from "node:fs";
import { realpath, rename, rm, stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { FeastolError, messageOf } from "../errors.js";
import { printable } from "../text.js";

function pour(chunks: Iterable<string>, path: string, gzip: boolean): Promise<void> {
  const [from, to] = [Readable.from(chunks), createWriteStream(path)];
  return gzip ? pipeline(from, createGzip(), to) : pipeline(from, to);
}

/** Writes beside `path` and then renames, so that a failure leaves whatever was there. A name in .gz is gzipped. */
export async function writeWhole(path: string, chunks: Iterable<string>): Promise<void> {
  const gzip = path.endsWith(".gz");
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${process.pid}.part`;
  const interrupted = (signal: NodeJS.Signals): void =>
    void rm(draft, { force: true }).then(() => process.kill(process.pid, signal));
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  try {
    // A device or a pipe cannot be replaced, only written to.
    if (
      await stat(target).then(
        (stats) => !stats.isFile(),
        () => false,
      )
    )
      return await pour(chunks, target, gzip);
    await pour(chunks, draft, gzip);
    await rename(draft, target);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => {});
    if (cause instanceof FeastolError) throw cause;
    const reason = messageOf(cause).replace(/, \w+ '.*$/s, "");
    throw new FeastolError("invalid-option", `cannot write ${printable(path)}: ${reason}`, { cause });
  } finally {
    process.off("SIGINT", interrupted).off("SIGTERM", interrupted);
  }
}
