// The conformance suite again, built by clang, on Arm and under the sanitizers.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { buildAddonIn } from "../../scripts/addon.js";
import { output, scratchFolder } from "../support/processes.js";

const file = scratchFolder();
const FLAGS = ["-std=c++17", "-ffp-contract=off", "-pthread", "-Wall", "-Wextra", "-Werror"];
const native = (...names) => names.map((name) => `native/${name}.cc`);
const REMOTE = [
  "test/platform/remote.cc",
  ...native("dispatch", "job", "judge", "worker-pool", "isa/portable", "isa/portable-cones", "isa/portable-scan"),
];

/** Runs suites in another environment, and gives the titles of the tests that passed. */
function passing(words, env) {
  const results = file("results.json");
  output(
    process.execPath,
    ["node_modules/vitest/vitest.mjs", "run", "--reporter=dot", "--reporter=json", `--outputFile=${results}`, ...words],
    { env },
  );
  const tests = JSON.parse(readFileSync(results, "utf8")).testResults.flatMap(
    ({ assertionResults }) => assertionResults,
  );
  return tests
    .filter(({ status }) => status === "passed")
    .map(({ fullName }) => fullName)
    .join("\n");
}

const remotely = (...command) => ({
  FEASTOL_ADDON: new URL("remote-addon.cjs", import.meta.url).pathname,
  FEASTOL_REMOTE: JSON.stringify(command),
});

/** ThreadSanitizer cannot lay out its shadow memory under the wide address randomisation of recent kernels. */
const UNRANDOMISED = ["setarch", "-R"];

test("the addon that clang builds agrees with the oracle", () => {
  const addon = buildAddonIn(file("clang"), [], { CC: "clang", CXX: "clang++", FEASTOL_WERROR: "1" });
  expect(output("readelf", ["-p", ".comment", addon])).toContain("clang");
  expect(passing(["conformance/", "checks/optimality", "checks/pcx"], { FEASTOL_ADDON: addon })).toMatch(
    /portable on 2.* cancellation/,
  );
});

test("NEON, under qemu, agrees with the oracle", () => {
  output("aarch64-linux-gnu-g++", [
    ...FLAGS,
    "-O3",
    "-static",
    "-DFEASTOL_ARM64",
    ...REMOTE,
    ...native("isa/neon", "isa/neon-cones", "isa/neon-scan"),
    "-o",
    file("neon"),
  ]);
  const passed = passing(
    ["conformance/algebra", "conformance/properties", "conformance/vectors", "conformance/cones", "checks/optimality"],
    remotely("qemu-aarch64", file("neon")),
  );
  expect(passed).toMatch(/neon on 2.* cancellation/);
  expect(passed).toContain("agree with the oracle on short and empty rows");
});

test("the addon is clean under AddressSanitizer and UBSan", () => {
  const addon = buildAddonIn(file("asan"), [], { FEASTOL_SANITIZE: "address,undefined,float-cast-overflow" });
  expect(output("nm", ["-D", addon])).toMatch(/__asan_report[\s\S]*__ubsan_handle/);
  const library = (name) => output("g++", [`-print-file-name=${name}`]).trim();
  const env = {
    FEASTOL_ADDON: addon,
    LD_PRELOAD: `${library("libasan.so")} ${library("libstdc++.so")}`,
    ASAN_OPTIONS: "detect_leaks=0:allocator_may_return_null=1",
  };
  expect(passing(["conformance/", "checks/optimality", "checks/pcx", "io/parts", "io/inflate"], env)).toContain(
    "the addon checks its own arguments",
  );
});

test("the thread pool is clean under ThreadSanitizer, alone and under the kernels", () => {
  const flags = [...FLAGS, "-O1", "-g", "-fsanitize=thread"];
  const env = { TSAN_OPTIONS: "halt_on_error=1" };
  output("g++", [...flags, "test/platform/pool-stress.cc", ...native("job", "worker-pool"), "-o", file("stress")]);
  expect(output(UNRANDOMISED[0], [UNRANDOMISED[1], file("stress")], { env })).toBe("0 wrong\n");
  output("g++", [...flags, ...REMOTE, "-o", file("threads")]);
  const passed = passing(["conformance/concurrency", "-t", "portable on 2"], {
    ...env,
    ...remotely(...UNRANDOMISED, file("threads")),
  });
  expect(passed).toContain("gives the same bits as one thread");
});
