// The tables of a single check, from arrays and from files.

import { timeFiles, timePipe, timeStart, timeWriters } from "../files.js";
import { timeFirst } from "../first.js";
import { each, full, milliseconds, rounds } from "../run.js";
import { generateShape, SHAPE_NAMES } from "../shapes.js";
import { digits, power, printRatios, printTable } from "../tables.js";

const SHAPE_ENTRIES = 4e6;
const SHAPES = SHAPE_NAMES.map((name) => [name]);

export async function first() {
  const results = await each(SHAPES, (shape) => timeFirst(generateShape(shape, SHAPE_ENTRIES), rounds));
  const cost = (name) => (times) => times[name] / times.eigen1;
  printRatios("From arrays, in Eigen's products and tests", SHAPE_NAMES, results, [
    { what: "`checkSolution`, CSR", of: cost("csr"), most: 2 },
    { what: "CSC", of: cost("csc"), most: 2.2 },
    { what: "CSR on WASM", of: cost("wasm"), most: 5 },
    { what: "CSC on WASM", of: cost("wasmCsc") },
    { what: "CSC, gain from a second thread", of: (times) => times.csc / times.cscThreads },
    { what: "CSR with duals", of: cost("duals"), most: 6 },
    { what: "CSC with duals", of: cost("cscDuals") },
    { what: "`createChecker`, CSR", of: cost("create"), most: 6 },
    { what: "Eigen, ms", of: (times) => 1000 * times.eigen1 },
  ]);
}

export async function files() {
  const results = await each(SHAPES, (shape) => timeFiles(shape, SHAPE_ENTRIES, rounds));
  const gain =
    (name) =>
    ({ times }) =>
      times.clp / times[name];
  const lessStart =
    (name, other) =>
    ({ times }) =>
      (times[name] - times.empty) / (times[other] - times.empty);
  const share =
    (k) =>
    ({ peaks, allowed }) =>
      peaks[k] / allowed;
  printRatios("From files, in times faster than clp imports the MPS file", SHAPE_NAMES, results, [
    { what: "MPS", of: gain("mps"), least: 5 },
    { what: "MPS, with AVX2", of: gain("avx2"), least: 5 },
    { what: "LP", of: gain("lp"), least: 4 },
    { what: "LP, with AVX2", of: gain("lpAvx2"), least: 4 },
    { what: "MPS, with no addon", of: gain("wasm"), least: 3 },
    { what: "MPS, both after a pause", of: ({ times }) => times.clpCold / times.mpsCold, least: 5 },
    { what: "gain from the second thread", of: lessStart("single", "mps"), least: 1.6 },
    { what: "the same, with AVX2", of: lessStart("singleAvx2", "avx2"), least: 1.6 },
    { what: "the same, after a pause", of: lessStart("singleCold", "mpsCold"), least: 1.6 },
    { what: "gzipped, in times inflating alone", of: lessStart("gzip", "inflate"), most: 1.2 },
    { what: "the same, with AVX2", of: lessStart("gzipAvx2", "inflate"), most: 1.2 },
    { what: "MPS file, MB", of: ({ size }) => size / 1e6 },
    { what: "the command on it, s", of: ({ times }) => times.mps },
    { what: "its peak of memory, MB", of: ({ peaks }) => peaks[0] / 1e6 },
    ...["MPS", "LP", "gzipped"].map((name, k) => ({ what: `peak over allowance, ${name}`, of: share(k), most: 1 })),
  ]);
}

export async function writers() {
  const results = await each(SHAPES, (shape) => timeWriters(shape, 1e6, rounds));
  const rows = Object.keys(results[0].times).map((writer) => ({
    what: writer,
    of: ({ times, sizes }) => sizes[writer] / times[writer] / 1e6,
  }));
  printRatios(
    "Models of 1e6 entries as tools write them, in MB read in a second on one thread",
    SHAPE_NAMES,
    results,
    rows,
  );
}

export async function start() {
  // Extra certificates are loaded at every start, which makes an empty Node slower, and so the ratio better.
  const settings = { "as it is set up": {}, "with no extra certificates": { NODE_EXTRA_CA_CERTS: "" } };
  const rows = await each(
    Object.entries(settings).map(([title, env]) => [title, () => timeStart(8 * rounds + 1, env)]),
    async (title, time) => {
      const { command, empty } = await time();
      return [title, milliseconds(empty), milliseconds(command), digits(command / empty)];
    },
  );
  printTable("The command on the example", ["Node", "empty Node, ms", "the command, ms", "ratio"], rows);
}

export function pipe() {
  const entries = full ? 1e9 : 1e8;
  const { rows, columns, size, alone, seconds, peak, allowed } = timePipe(entries);
  printTable(
    "A stream, piped in",
    ["entries", "rows", "columns", "MPS, GB", "seconds", "the generator alone", "peak, GB", "allowance, GB"],
    [
      [
        power(entries),
        power(rows),
        power(columns),
        ...[size / 1e9, seconds, alone, peak / 1e9, allowed / 1e9].map(digits),
      ],
    ],
  );
}
