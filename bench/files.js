// The whole command on large files, beside clp only importing the model.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { instructionSets } from "../dist/backends/runtime/native.js";
import { modelViewPlan, streamWith } from "../dist/io/read.js";
import { Scanner } from "../dist/io/scan/scanner.js";
import { mpsChunks } from "../dist/io/write-mps.js";
import { present, scratch } from "./peers.js";
import { writeByTools } from "./real-writers.js";
import { generateShape } from "./shapes.js";
import { takeTurns, timeOnce } from "./timing.js";
import { lpPieces, solutionPieces, write } from "./writers.js";

const own = (path) => fileURLToPath(new URL(path, import.meta.url));
const COMMAND = own("../bin/feastol.js");
const WITH_PEAK = ["--require", own("peak.cjs")];

/** As on a machine with no compiler: not even the addon's hints about pages are to be had. */
const NO_ADDON = { FEASTOL_ADDON: join(scratch, "none.node") };

/** Many machines have no AVX-512. */
const NARROWER = instructionSets().includes("avx2") ? { FEASTOL_ISA: "avx2" } : {};

/** Only inflates a file, as fast as Node's zlib can. */
const INFLATE = `const settings = { highWaterMark: 2 ** 20, chunkSize: 2 ** 20 };
  require("fs").createReadStream(process.argv[1], settings).pipe(require("zlib").createGunzip(settings)).resume();`;

function run(program, words, success, env) {
  const result = spawnSync(program, words, { encoding: "utf8", env: { ...process.env, ...env } });
  if (!success.test(result.stdout)) throw new Error(`${program} failed:\n${result.stdout}${result.stderr}`);
  return result;
}

const timerFor =
  (...call) =>
  () =>
    timeOnce(() => run(...call));

/** The run that is timed follows one of its own kind, so that no side gains or loses by its place in the order. */
const repeated = (time) => () => {
  time();
  return time();
};

/** A virtual machine gives free pages back to its host within this time, and a run that finds them gone is slower. */
const PAUSE = 8000;

const afterPause = (time) => () => sleep(PAUSE).then(time);

const peakIn = ({ stderr }) => Math.max(...Array.from(stderr.matchAll(/^peak (\d+)/gm), ([, bytes]) => Number(bytes)));

/** What the command may take: 14 bytes an entry, 100 a row or column, the names, and 100 MB. */
const allowance = (entries, rowsAndColumns, nameBytes) => 14 * entries + 100 * rowsAndColumns + nameBytes + 1e8;

/** Seconds for each way to check the model, and the peak of memory for some. */
export async function timeFiles(shape, entries, rounds) {
  const { model: plain, x, rowNames, colNames } = generateShape(shape, entries);
  const model = { ...plain, rowNames, colNames };
  const paths = Object.fromEntries(["mps", "lp", "mps.gz", "sol"].map((end) => [end, join(scratch, `model.${end}`)]));
  const size = write(paths.mps, mpsChunks(model));
  write(paths.lp, lpPieces(model));
  write(paths.sol, solutionPieces(model, x));
  writeFileSync(paths["mps.gz"], gzipSync(readFileSync(paths.mps)));

  // Otherwise the system would be writing these files to disk while it is timed.
  spawnSync("sync");

  const check = (end) => [COMMAND, "check", paths[end], paths.sol];
  const imported = new RegExp(`has ${model.numRows} rows(?![\\s\\S]*error)`);
  const timers = {
    mps: timerFor(process.execPath, check("mps"), /^FEASIBLE/),
    single: timerFor(process.execPath, [...check("mps"), "--threads", "1"], /^FEASIBLE/),
    wasm: timerFor(process.execPath, check("mps"), /^FEASIBLE[\s\S]*wasm backend/, NO_ADDON),
    lp: timerFor(process.execPath, check("lp"), /^FEASIBLE/),
    gzip: timerFor(process.execPath, check("mps.gz"), /^FEASIBLE/),
    avx2: timerFor(process.execPath, check("mps"), /^FEASIBLE/, NARROWER),
    lpAvx2: timerFor(process.execPath, check("lp"), /^FEASIBLE/, NARROWER),
    singleAvx2: timerFor(process.execPath, [...check("mps"), "--threads", "1"], /^FEASIBLE/, NARROWER),
    gzipAvx2: timerFor(process.execPath, check("mps.gz"), /^FEASIBLE/, NARROWER),
    inflate: timerFor(process.execPath, ["-e", INFLATE, paths["mps.gz"]], /^$/),
    empty: timerFor(process.execPath, ["-e", "0"], /^$/),
    ...(present["coinor-clp"] && { clp: timerFor("clp", [paths.mps, "-quit"], imported) }),
  };
  const times = await takeTurns(
    {
      ...Object.fromEntries(Object.entries(timers).map(([name, time]) => [name, repeated(time)])),
      mpsCold: afterPause(timers.mps),
      singleCold: afterPause(timers.single),
      ...(timers.clp && { clpCold: afterPause(timers.clp) }),
    },
    rounds,
  );
  const peaks = ["mps", "lp", "mps.gz"].map((end) =>
    peakIn(run(process.execPath, [...WITH_PEAK, ...check(end)], /^FEASIBLE/)),
  );
  for (const path of Object.values(paths)) rmSync(path);
  const nameBytes = [...rowNames, ...colNames].reduce((bytes, name) => bytes + name.length, 0);
  return {
    times,
    size,
    peaks,
    allowed: allowance(model.matrix.values.length, model.numRows + model.numCols, nameBytes),
  };
}

/** The size of the model as each tool writes it, and the seconds in which it is read on one thread. */
export async function timeWriters(shape, entries, rounds) {
  const { files } = writeByTools(shape, entries, join(scratch, shape));
  const reading = (path) => async () => {
    const [scanner, start] = [new Scanner(1), performance.now()];
    await streamWith(scanner, path, modelViewPlan({}));
    scanner.close();
    return (performance.now() - start) / 1000;
  };
  const entriesOf = (value) => Object.fromEntries(Object.entries(files).map(([writer, path]) => [writer, value(path)]));
  const [times, sizes] = [await takeTurns(entriesOf(reading), rounds), entriesOf((path) => statSync(path).size)];
  for (const path of Object.values(files)) rmSync(path);
  return { times, sizes };
}

/** Seconds for the command on the shipped example, and for an empty Node. */
export function timeStart(rounds, env) {
  const example = [COMMAND, "check", own("../examples/plant.mps"), own("../examples/plant.sol")];
  const timers = {
    command: timerFor(process.execPath, example, /^OPTIMAL/, env),
    empty: timerFor(process.execPath, ["-e", "0"], /^$/, env),
  };
  return takeTurns(timers, rounds);
}

/** The generator shares the machine's cores with the command. */
export function timePipe(entries) {
  const solution = join(scratch, "stream.sol");
  const words = (script) => [
    "-c",
    script,
    "sh",
    process.execPath,
    own("stream.js"),
    entries,
    solution,
    COMMAND,
    ...WITH_PEAK,
  ];
  run("sh", words('"$1" "$2" solution "$3" >"$4"'), /^$/);
  let [counted, checked] = [];
  const alone = timeOnce(() => {
    counted = run("sh", words('"$1" "$2" model "$3" | wc -c'), /\d/);
  });
  const seconds = timeOnce(() => {
    checked = run("sh", words('"$1" "$2" model "$3" | "$1" "$6" "$7" "$5" check - "$4"'), /^FEASIBLE(?![\s\S]*WRONG)/);
  });
  rmSync(solution);
  const [rows, columns] = /([\d,]+) rows, ([\d,]+) columns/
    .exec(checked.stdout)
    .slice(1)
    .map((text) => Number(text.replaceAll(",", "")));
  const allowed = allowance(entries, rows + columns, 9 * (rows + columns));
  return { rows, columns, size: Number(counted.stdout), alone, seconds, peak: peakIn(checked), allowed };
}
