// Writing to a terminal or a pipe. Everything passes through `printable`, so users' text stays text.

import type { Warning } from "../base/errors.js";
import { printable } from "../base/text.js";
import type { Progress } from "../io/source/source.js";
import { isTerminal, writeOutput } from "./output.js";
import type { Advice } from "./wording.js";

export const CLEAR_LINE = "\r\x1b[K";
const COLOURS = { red: 31, green: 32, yellow: 33 } as const;
type Colour = keyof typeof COLOURS;

export function paint(text: string, colour: Colour): string {
  const coloured = isTerminal() && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  return coloured ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Lines with aligned columns. `align` has an "l" or an "r" for each column. */
export function textTable(rows: readonly (readonly string[])[], align: string, indent = ""): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths = Array.from(align, (_, c) => cells.reduce((width, row) => Math.max(width, row[c]?.length ?? 0), 0));
  return cells.map((row) => {
    const padded = row.map((cell, c) => (align[c] === "r" ? cell.padStart(widths[c]) : cell.padEnd(widths[c])));
    return `${indent}${padded.join("  ")}`.trimEnd();
  });
}

export function warningLine({ code, message }: Warning): string {
  return `${paint("warning", "yellow")} [${printable(code)}]: ${printable(message)}`;
}

export function adviceLines(advice: Advice | undefined): string[] {
  return advice ? [`Likely cause: ${printable(advice[0])}`, `Next step: ${printable(advice[1])}`] : [];
}

/** Prints groups of lines with a blank line between them. */
export function print(...groups: readonly string[][]): void {
  const texts = groups.filter((lines) => lines.length > 0).map((lines) => lines.join("\n"));
  writeOutput(`${texts.join("\n\n")}\n`);
}

/** Writes JSON in which typed arrays are arrays, and numbers that are not finite are strings. */
export function jsonText(value: unknown, indent?: number): string {
  const plain = (_key: string, item: unknown): unknown => {
    if (ArrayBuffer.isView(item)) return Array.from(item as Float64Array);
    return typeof item === "number" && !Number.isFinite(item) ? String(item) : item;
  };
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value, plain, indent).replace(/[\u007f-\uffff]/g, (character) =>
    printable(character) === character ? character : escaped(character),
  );
}

export function printJson(value: unknown): void {
  print([jsonText(value, 2)]);
}

/** How long work runs before its progress shows, and the time between updates. */
const PROGRESS_INTERVAL_MS = 300;

/** A line on stderr that tells what long work is doing. It shows only on a terminal. */
export class ProgressLine {
  #next = Date.now() + PROGRESS_INTERVAL_MS;
  #isShown = false;

  show(text: () => string): void {
    if (Date.now() < this.#next || !process.stderr.isTTY) return;
    process.stderr.write(`${CLEAR_LINE}${text()}`);
    [this.#next, this.#isShown] = [Date.now() + PROGRESS_INTERVAL_MS, true];
  }

  clear(): void {
    if (this.#isShown) process.stderr.write(CLEAR_LINE);
  }
}

/** Runs `read`, showing how much of each file it has read. */
export async function withProgress<T>(
  read: (show: (path: string, progress: Progress) => void) => Promise<T>,
): Promise<T> {
  const line = new ProgressLine();
  try {
    return await read((path, { bytes, totalBytes }) =>
      line.show(() => {
        const done = totalBytes ? `${Math.floor((100 * bytes) / totalBytes)}%` : `${Math.floor(bytes / 1e6)} MB`;
        return `reading ${printable(path).slice(-60)}: ${done}`;
      }),
    );
  } finally {
    line.clear();
  }
}

/** Runs `check`, showing the stage that its proof has reached. */
export function withProofProgress<T>(check: (show: (stage: string) => void) => T): T {
  const [line, start] = [new ProgressLine(), Date.now()];
  try {
    return check((stage) => line.show(() => `proving: ${stage} (${Math.round((Date.now() - start) / 1000)} s)`));
  } finally {
    line.clear();
  }
}
