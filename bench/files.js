// The whole command on large MPS files, beside clp only importing them.

import { spawnSync } from "node:child_process";
import { closeSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createChecker, createModel } from "feastol";
import { mpsChunks } from "../dist/io/write-mps.js";
import { generate } from "./families.js";
import { present, scratch } from "./peers.js";
import { takeTurns, timeOnce } from "./timing.js";

const COMMAND = fileURLToPath(new URL("../bin/feastol.js", import.meta.url));

function write(path, chunks) {
  const file = openSync(path, "w");
  for (const chunk of chunks) writeSync(file, chunk);
  closeSync(file);
  return statSync(path).size;
}

function* section(title, names, values) {
  yield `# ${title} ${names.length}\n`;
  for (let first = 0; first < names.length; first += 4096) {
    yield names
      .slice(first, first + 4096)
      .map((name, k) => `${name} ${values[first + k]}\n`)
      .join("");
  }
}

/** A primal solution as HiGHS writes it. */
function* solutionChunks(model, x) {
  const checker = createChecker(model);
  yield `Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective ${checker.check(x).objective}\n`;
  yield* section("Columns", model.colNames, x);
  yield* section("Rows", model.rowNames, checker.activity(x));
  yield "\n# Dual solution values\nNone\n";
  checker.dispose();
}

/** The family's model with names, and its coefficients cut to `digits`. */
function namedModel(family, entries, digits) {
  const { model, x } = generate(family, entries);
  model.matrix.values = model.matrix.values.map((value) => Number(value.toPrecision(digits)));
  const checker = createChecker(model);
  const sides = checker.activity(x);
  checker.dispose();
  const names = (letter, length) => Array.from({ length }, (_, index) => `${letter}${index}`);
  const rowLower = model.rowLower.map((lower, i) => (lower === -Infinity ? lower : sides[i]));
  return {
    model: createModel({
      ...model,
      rowLower,
      rowUpper: sides,
      rowNames: names("R", model.numRows),
      colNames: names("C", model.numCols),
    }),
    x,
  };
}

function processTimer(program, words, success) {
  return () =>
    timeOnce(() => {
      const { stdout, stderr } = spawnSync(program, words, { encoding: "utf8" });
      if (!success.test(stdout)) throw new Error(`${program} failed:\n${stdout}${stderr}`);
    });
}

/** Seconds for both programs, on a file of about `bytes`. */
export async function timeFile(family, digits, bytes, rounds) {
  const [modelPath, solutionPath] = ["model.mps", "model.sol"].map((name) => join(scratch, name));
  const trial = 1e6;
  const entries = Math.round((trial * bytes) / write(modelPath, mpsChunks(namedModel(family, trial, digits).model)));
  const { model, x } = namedModel(family, entries, digits);
  const size = write(modelPath, mpsChunks(model));
  write(solutionPath, solutionChunks(model, x));
  const times = await takeTurns(
    {
      feastol: processTimer(process.execPath, [COMMAND, "check", modelPath, solutionPath], /^FEASIBLE/),
      ...(present["coinor-clp"] && {
        clp: processTimer("clp", [modelPath, "-quit"], new RegExp(`has ${model.numRows} rows(?![\\s\\S]*error)`)),
      }),
    },
    rounds,
  );
  for (const path of [modelPath, solutionPath]) rmSync(path);
  return { ...times, size, entries };
}
