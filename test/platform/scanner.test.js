// The native scanner and inflater on strangers' bytes: fuzzed under the sanitizers, on threads under ThreadSanitizer, and
// on Arm. FEASTOL_FUZZ_SECONDS lengthens the fuzzing.

import { mkdirSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import { generateShape, SHAPE_NAMES } from "../../bench/shapes.js";
import { lpPieces, solutionPieces } from "../../bench/writers.js";
import { powersOfTen } from "../../dist/io/scan/powers.js";
import { mpsChunks } from "../../dist/io/write-mps.js";
import { lpText, mpsText, solutionCase } from "../io/texts.js";
import { deflateCase } from "../support/deflate.js";
import { output, scratchFolder } from "../support/processes.js";
import { randomFrom } from "../support/random.js";

const file = scratchFolder();
const FLAGS = ["-std=c++17", "-pthread", "-Wall", "-Wextra", "-Werror"];
const SOURCES = [
  "test/platform/scan-driver.cc",
  "native/scan/task-pool.cc",
  "native/pages.cc",
  "native/isa/portable-scan.cc",
];
const WIDER = { avx2: ["-mavx2"], avx512: ["-mavx512f", "-mavx512bw"] };
const env = { TSAN_OPTIONS: "halt_on_error=1" };
const [small, large] = [[], []];

beforeAll(() => {
  env.SCAN_POWERS = file("powers", new Uint8Array(powersOfTen().buffer));
  mkdirSync(file("seeds"));
  for (let seed = 0; seed < 20; seed++) {
    const [random, odd] = [randomFrom(seed), seed % 2 ? 0.1 : 0];
    const solution = solutionCase(random, odd, random.pick(["highs", "scip", "table"])).text;
    // A solution's names are those of a model before it.
    const texts = [mpsText(random, odd), lpText(random, odd), lpText(random, 0) + solution];
    small.push(...texts.map((text, k) => file(`seeds/${seed}-${k}`, text)));
  }
  for (const shape of SHAPE_NAMES) {
    const { model: plain, x, rowNames, colNames } = generateShape(shape, 20_000);
    const model = { ...plain, rowNames, colNames };
    large.push(file(`${shape}.mps`, [...mpsChunks(model), ...solutionPieces(model, x)].join("")));
    large.push(file(`${shape}.lp`, [...lpPieces(model)].join("")));
  }
});

/** Builds the driver with the scanner of each instruction set of this processor's family. */
function driverBy(compiler, name, flags) {
  const objects = Object.entries(process.arch === "x64" ? WIDER : {}).map(([isa, own]) => {
    output(compiler, [...FLAGS, ...flags, ...own, "-mbmi", "-c", `native/isa/${isa}-scan.cc`, "-o", file(`${isa}.o`)]);
    return file(`${isa}.o`);
  });
  output(compiler, [
    ...FLAGS,
    ...flags,
    ...(objects.length > 0 ? ["-DFEASTOL_X64"] : []),
    ...SOURCES,
    ...objects,
    "-o",
    file(name),
  ]);
  return file(name);
}

const takenIn = (text) => Number(/^(\d+) taken$/m.exec(text)[1]);
/** The sanitizers cannot lay out their shadow memory under the wide address randomisation of recent kernels. */
const unrandomised = (...words) => output("setarch", ["-R", ...words], { env });

const FUZZING = ["-O1", "-g", "-DFUZZ", "-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"];

/** Returns how many inputs were tried. */
function fuzz(fuzzer, seeds) {
  const words = [
    "-seed=1",
    "-max_len=2000",
    `-max_total_time=${process.env.FEASTOL_FUZZ_SECONDS ?? 30}`,
    "-timeout=60",
    `-artifact_prefix=${file("")}/`,
  ];
  const log = unrandomised("sh", "-c", '"$@" 2>&1', "sh", fuzzer, ...words, seeds);
  return Number(/^Done (\d+) runs/m.exec(log)[1]);
}

test("no text that the fuzzer finds upsets AddressSanitizer or UBSan, or sets two instruction sets apart", () => {
  expect(fuzz(driverBy("clang++", "fuzzer", FUZZING), file("seeds"))).toBeGreaterThan(small.length);
});

test("no stream that the fuzzer finds upsets them in the inflater, or sets it apart from zlib", () => {
  const STREAMS = 60;
  mkdirSync(file("streams"));
  for (let seed = 0; seed < STREAMS; seed++) {
    const { content, settings } = deflateCase(randomFrom(seed), 2000);
    file(`streams/${seed}`, deflateRawSync(content, settings));
  }
  const sources = ["test/platform/inflate-fuzzer.cc", "native/inflate/inflater.cc"];
  output("clang++", [...FLAGS, ...FUZZING, ...sources, "-lz", "-o", file("inflater")]);
  expect(fuzz(file("inflater"), file("streams"))).toBeGreaterThan(STREAMS);
});

test("the scanner's threads are clean under ThreadSanitizer, and store what one thread does", () => {
  const driver = driverBy("g++", "threads", ["-O1", "-g", "-fsanitize=thread"]);
  expect(takenIn(unrandomised(driver, "4", ...large))).toBeGreaterThan(100_000);
});

test("the scanner on NEON, under qemu, stores what the portable one does", () => {
  const sources = [...SOURCES, "native/isa/neon-scan.cc"];
  output("aarch64-linux-gnu-g++", [...FLAGS, "-O3", "-static", "-DFEASTOL_ARM64", ...sources, "-o", file("neon")]);
  expect(takenIn(output("qemu-aarch64", [file("neon"), "2", ...small, ...large], { env }))).toBeGreaterThan(100_000);
});
