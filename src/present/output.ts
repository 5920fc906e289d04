// The command's standard output. Node's stream for it takes longer to load than a small check takes to run, so a report
// that goes to a file or a pipe is written directly.

import { fstatSync, writeSync } from "node:fs";

const OUTPUT = 1;

let stream: typeof process.stdout | undefined;
let onFailure: (error: Error) => void = () => {};

/** A reader that has seen enough, such as `head`, changes no verdict. */
function fail(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") onFailure(error);
}

export function onOutputFailure(listener: (error: Error) => void): void {
  onFailure = listener;
}

/** Node's stream. Once it has been asked for, all output goes through it, and so stays in order. */
export function outputStream(): typeof process.stdout {
  stream ??= process.stdout.on("error", fail);
  return stream;
}

export function isTerminal(): boolean {
  return fstatSync(OUTPUT).isCharacterDevice() && outputStream().isTTY;
}

export function writeOutput(text: string): void {
  const bytes = Buffer.from(text);
  let written = 0;
  try {
    while (!stream && !isTerminal() && written < bytes.length) written += writeSync(OUTPUT, bytes, written);
  } catch {
    // The stream waits for a pipe that is full, and reports any other failure.
  }
  if (written < bytes.length) outputStream().write(bytes.subarray(written));
}
