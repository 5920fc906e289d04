import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(root, "bin/feastol.js");

/** Runs a program to its end, from the project's root unless told otherwise. */
export function run(program, words, { env, ...options } = {}) {
  const result = spawnSync(program, words, {
    cwd: root,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
    ...options,
  });
  if (result.error) throw result.error;
  return result;
}

/** As `run`, for a program that must succeed. Returns what it printed. */
export function output(program, words, options) {
  const { status, stdout, stderr } = run(program, words, options);
  if (status !== 0)
    throw new Error(
      `${program} ${words.join(" ")} ended with ${status}:\n${stdout.slice(-5000)}\n${stderr.slice(-5000)}`,
    );
  return stdout;
}

export const feastol = (words, options) => run(process.execPath, [COMMAND, ...words], options);

/** A folder that lasts for one test file. Call the result with a name, and content to write there, to get a path. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "feastol-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", content = undefined) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}
