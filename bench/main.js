// npm run bench [-- --full] [--only PART,…] [--chart FILE.svg]
//
// Prints Markdown tables on stdout, and its progress on stderr. docs/speed.md gives the method.

import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { chartOf } from "./chart.js";
import { timeChecks, timeSmall } from "./checks.js";
import { FAMILY_NAMES, generate } from "./families.js";
import { timeFile } from "./files.js";
import { present, timeStream } from "./peers.js";
import { timeSweep } from "./reduce.js";
import { digits, megabytes, power, printCases, printTable, printTargets } from "./tables.js";
import { largestModels, tile } from "./tiles.js";

const options = { full: { type: "boolean" }, only: { type: "string" }, chart: { type: "string" } };
const { full, only, chart } = parseArgs({ options }).values;
const rounds = full ? 5 : 3;
const milliseconds = (seconds) => digits(1000 * seconds);

/** Measures each item in turn, saying which. */
async function each(items, measure) {
  const results = [];
  for (const item of items) {
    console.error(`measuring ${item.filter((part) => typeof part !== "function").join(" ")}`);
    globalThis.gc();
    results.push(await measure(...item));
  }
  return results;
}

const pairs = (firsts, seconds) => firsts.flatMap((first) => seconds.map((second) => [first, second]));

function inChild(...words) {
  const script = fileURLToPath(new URL("child.js", import.meta.url));
  const { status, stdout, stderr } = spawnSync(process.execPath, ["--expose-gc", script, ...words.map(String)], {
    encoding: "utf8",
  });
  if (status !== 0) throw new Error(`${words.join(" ")} failed:\n${stderr}`);
  return JSON.parse(stdout);
}

async function checks() {
  const real = await largestModels(full ? 8 : 3);
  if (real.length === 0) console.log("The corpus is absent, so no tiled model is measured.");
  const items = (full ? [1e4, 1e6, 2e7] : [1e6]).flatMap((entries) => [
    ...FAMILY_NAMES.map((name) => [name, entries, () => generate(name, entries)]),
    ...(entries < 1e6 ? [] : real.map((model) => [model.name, entries, () => tile(model, entries)])),
  ]);
  const cases = await each(items, async (name, entries, make) => {
    const times = await timeChecks(make(), entries > 1e6 ? 3 : rounds);
    return { name, entries, isTiled: !FAMILY_NAMES.includes(name), times };
  });
  printTargets(cases);
  printCases(cases);
  if (chart) writeFileSync(chart, chartOf(cases.filter(({ entries }) => entries >= 1e6)));
}

async function small() {
  const rows = Object.entries(await timeSmall(2 * rounds + 1)).map(([title, { native, wasm, loop }]) => [
    title,
    ...[loop, native, wasm].map((seconds) => Math.round(1e9 * seconds)),
  ]);
  printTable("A 30×30 model", ["model", "plain JS loop, ns", "native isFeasible, ns", "WASM isFeasible, ns"], rows);
}

async function files() {
  const rows = await each(
    [
      ["short", 5],
      ["scattered", 5],
      ["long", 17],
    ],
    async (family, precision) => {
      const { feastol, clp, size } = await timeFile(family, precision, 2e8, rounds);
      return [`${family}, ${precision} digits`, megabytes(size), digits(feastol), digits(clp), digits(clp / feastol)];
    },
  );
  printTable("Files", ["model", "MB", "feastol check, s", "clp importing, s", "ratio"], rows);
}

async function reduce() {
  const rows = await each(
    FAMILY_NAMES.map((name) => [name]),
    async (family) => {
      const [smaller, larger] = [await timeSweep(family, 1e6, rounds), await timeSweep(family, 1e7, rounds)];
      const { first, later, check, share } = larger;
      return [
        family,
        `${Math.round(100 * share)}%`,
        milliseconds(first),
        ...[first / check, later / check, first / smaller.first].map(digits),
      ];
    },
  );
  printTable(
    "Bound reduction",
    [
      "model of 1e7",
      "columns tightened",
      "first sweep, ms",
      "in WASM checks",
      "tenth sweep, in WASM checks",
      "first sweep against 1e6",
    ],
    rows,
  );
}

async function growth() {
  const rows = await each(pairs([1e6, 1e7, 1e8, 3e8], ["native", "wasm"]), async (entries, backend) => {
    const { refused, create, feasible, check, added, peak } = inChild("growth", backend, entries);
    if (refused) return [power(entries), backend, `refused: ${refused}`, "", "", "", "", ""];
    return [
      power(entries),
      backend,
      ...[create, feasible, check, await timeStream(12 * entries)].map(milliseconds),
      megabytes(added),
      megabytes(peak),
    ];
  });
  printTable(
    "Growth",
    [
      "entries",
      "backend",
      "createChecker, ms",
      "isFeasible, ms",
      "check, ms",
      "streaming 12 B an entry, ms",
      "checker, MB",
      "process peak, MB",
    ],
    rows,
  );
}

async function cycles() {
  const rows = await each(pairs(["native", "wasm"], ["dispose", "drop"]), (...words) => [
    ...words,
    inChild("cycles", ...words)
      .map(megabytes)
      .join(", "),
  ]);
  printTable("Long use", ["backend", "ending", "most resident MB in each 2,000 of 10,000 cycles"], rows);
}

const PARTS = { checks, small, files, reduce, growth, cycles };
const chosen = only?.split(",") ?? (full ? Object.keys(PARTS) : ["checks", "small"]);
const unknown = chosen.find((name) => !(name in PARTS));
if (unknown) throw new Error(`unknown part ${unknown}; valid: ${Object.keys(PARTS).join(", ")}`);

console.log(
  `${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}. A figure in bold misses its target.`,
);
for (const [name, isPresent] of Object.entries(present))
  if (!isPresent) console.log(`${name} is missing, so what needs it is skipped.`);
for (const name of chosen) await PARTS[name]();
