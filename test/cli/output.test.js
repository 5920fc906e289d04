// The report reaches standard output whole, or the command says why it has not.

import { closeSync, openSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND, feastol, run, scratchFolder } from "../support/processes.js";

const file = scratchFolder();
const rows = Array.from({ length: 3000 }, (_, i) => ` need${i}: x >= ${i + 1}\n`).join("");
const words = ["check", file("many.lp", `Minimize\n x\nSubject To\n${rows}End\n`), file("many.sol", "x 0\n")];
words.push("--json", "--worst", "3000");

/** Runs the command into `reader`. Its own exit code follows anything else on stderr. */
const piped = (reader, ...flags) =>
  run("sh", ["-c", `{ "$@"; echo $? >&2; } | ${reader}`, "sh", process.execPath, ...flags, COMMAND, ...words]);

test("a long report waits for a slow reader, also where the pipe does not block", () => {
  const whole = feastol(words).stdout;
  expect(JSON.parse(whole).tests.rows.worst).toHaveLength(3000);
  const unblocking = ["--require", file("unblock.cjs", "process.stdout._handle.setBlocking(false);")];
  for (const flags of [[], unblocking])
    expect(piped("{ sleep 1; cat; }", ...flags)).toMatchObject({ stdout: whole, stderr: "1\n" });
});

test("a reader that stops early changes no verdict", () => {
  expect(piped("head -1")).toMatchObject({ stdout: "{\n", stderr: "1\n" });
});

test("a report that cannot be written is an error", () => {
  const readOnly = openSync(file("kept", ""), "r");
  const { status, stderr } = feastol(words, { stdio: ["ignore", readOnly, "pipe"] });
  closeSync(readOnly);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^feastol: cannot write the report: EBADF/)]);
});
