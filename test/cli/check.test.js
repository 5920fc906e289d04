import { closeSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMAND, feastol, run, scratchFolder } from "../support/processes.js";

const file = scratchFolder();
const PLANT = ["examples/plant.mps", "examples/plant.sol"];
// The optimum is 9, at (3, 1).
const model = file(
  "diet.lp",
  "Minimize\n 2 a + 3 b\nSubject To\n need: a + b >= 4\n mix: a - b <= 2\nGenerals\n b\nEnd\n",
);
const check = (solution, ...flags) => feastol(["check", model, "-", ...flags], { input: JSON.stringify(solution) });

test("the text leads with the verdict, then the tests, then the offenders by name", () => {
  const { status, stdout, stderr } = check({ x: [2.5, 1] });
  expect([status, stderr]).toEqual([1, ""]);
  expect(stdout).toMatch(
    /^INFEASIBLE: .*1 row\n\ntest .*\nrows +FAIL +1 +0.5\nbounds +pass[\s\S]*\n {2}need +3.5 +4 +0.5 +1e-6\n/,
  );
  expect(stdout).not.toContain("\x1b");
});

test.each([
  [{ x: [3, 2] }, [], 0],
  [{ x: [3, 2], objective: 11 }, [], 1],
  [{ x: [3, 2] }, ["--require", "optimal"], 1],
  [{ x: [3, 1] }, ["--require", "optimal", "--bound", "9"], 0],
  [{ x: [3, 2], bound: 9 }, ["--require", "near-optimal", "--gap", "3"], 0],
  [{ x: [3, 2], bound: 9 }, ["--require", "near-optimal", "--rel-gap", "0.2"], 1],
  [{ x: [2.99, 1] }, ["--abs", "0.02"], 0],
  [{ x: [2.99, 1] }, ["--rel", "0.003"], 0],
  [{ x: [2.99, 1] }, ["--rel", "0.002"], 1],
  [{ x: [3, 1.01] }, ["--int", "0.02"], 0],
  [{ x: [3, 1.5] }, ["--relaxation", "--backend", "wasm", "--threads", "1"], 0],
  [{ x: [3 - 1e-9, 1] }, ["--profile", "exact"], 1],
  [{ x: [2.99, 1] }, ["--tolerances", file("loose.json", '\ufeff{"rows": {"absolute": 0.1}}')], 0],
])("%j with %j exits %d", (solution, flags, status) => {
  expect(check(solution, ...flags).status).toBe(status);
});

test("--json prints the report alone, with strings for what is not finite", () => {
  const report = JSON.parse(check({ x: ["NaN", 1] }, "--json", "--pcx-norm", "inf").stdout);
  expect(report).toMatchObject({
    verdict: "infeasible",
    objective: "NaN",
    pcx: { pass: false, primal: { referentNorm: 4 } },
  });
  expect(report.tests.bounds.worst).toMatchObject([{ name: "a", value: "NaN" }]);
});

test("a rounded answer is explained right after the verdict, and --allow-rounding passes it", () => {
  const thirds = file("thirds.lp", "Minimize\n a\nSubject To\n r: 3000 a >= 1000\nEnd\n");
  const answer = file("thirds.sol", "Optimal - objective value 0.33333333\n      0 a     0.33333333      0\n");
  const { status, stdout } = feastol(["check", thirds, answer]);
  expect([status, stdout.split("\n")[1]]).toEqual([1, expect.stringContaining("rounded-input")]);
  expect(feastol(["check", thirds, answer, "--allow-rounding"]).status).toBe(0);
});

test("control characters in names reach neither the text nor the JSON", () => {
  const name = "r\x1b[2J\u009b\u202e";
  const hostile = file(
    "hostile.mps",
    `NAME\nROWS\n N c\n G ${name}\nCOLUMNS\n x ${name} 1\nRHS\n b ${name} 1\nENDATA\n`,
  );
  const [text, json] = [[], ["--json"]].map(
    (flags) => feastol(["check", hostile, "-", ...flags], { input: '{"x": [0]}' }).stdout,
  );
  for (const character of ["\x1b", "\u009b", "\u202e"]) expect(text + json).not.toContain(character);
  expect(text).toContain("r\\x1b[2J");
  expect(JSON.parse(json).tests.rows.worst[0].name).toBe(name);
});

test("--html writes one page that loads nothing", () => {
  expect(feastol(["check", ...PLANT, "--html", file("report.html")]).status).toBe(0);
  const page = readFileSync(file("report.html"), "utf8");
  expect(page).toMatch(/<h1 class="optimal">[\s\S]*<svg[\s\S]*miplib[\s\S]*coefficients/);
  expect(page).not.toMatch(/<script|<link|src=|href=|url\(/);
});

test.each([
  [["check", PLANT[0]], /missing required argument/],
  [["check", "absent.mps", PLANT[1]], /absent\.mps/],
  [["check", PLANT[1], PLANT[0]], /swapped/],
  [["check", file("bad.mps", "NAME\nROWS\n N c\nCOLUMNS\n x c 1..2\nENDATA\n"), PLANT[1]], /bad\.mps:5: /],
  [["check", "-", "-"], /only one/],
  [["check", ...PLANT, "--abs", "-1"], /--abs.*negative/],
  [["check", ...PLANT, "--rel", "tiny"], /--rel.*number/],
  [["check", ...PLANT, "--profile", "xpress"], /gurobi, cplex/],
  [["check", ...PLANT, "--threads", "0"], /threads/],
  [["check", ...PLANT, "--jsno"], /unknown option/],
  [["check", ...PLANT, "--tolerances", file("typo.json", '{"row": {}}')], /typo\.json: unknown name "row".*valid/],
  [["check", ...PLANT, "--html", file("absent/report.html")], /cannot write .*report\.html/],
  [["verify"], /unknown command/],
])("%j exits 2 with one message", (words, message) => {
  const { status, stdout, stderr } = feastol(words);
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^feastol: [^\n]+\n$/);
  expect(stderr).toMatch(message);
});

describe("without the addon", () => {
  const env = { FEASTOL_ADDON: file("absent.node") };

  test("auto runs on WASM and says so, and native is an error", () => {
    expect(feastol(["check", ...PLANT], { env }).stdout).toMatch(
      /^OPTIMAL[\s\S]*wasm backend.*\nnative was skipped: .*compiler/,
    );
    expect(feastol(["check", ...PLANT], { env: { ...env, FEASTOL_BACKEND: "native" } })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("not available"),
    });
  });

  test("info says what runs, why, and how to get native", () => {
    expect(feastol(["info"], { env }).stdout).toMatch(
      /on the wasm backend[\s\S]*native +missing .*npm rebuild feastol/,
    );
    expect(JSON.parse(feastol(["info", "--json"]).stdout)).toMatchObject({
      backend: "native",
      instructionSets: expect.arrayContaining(["portable"]),
    });
  });

  // A WASM memory reserves about 10 GB of address space.
  test.skipIf(process.platform !== "linux")(
    "under a tight ulimit -v, auto falls back and WASM is a clear error",
    () => {
      const limited = (flags, more) =>
        run(
          "sh",
          ["-c", 'ulimit -v 2000000 && exec "$@"', "sh", process.execPath, COMMAND, "check", ...PLANT, ...flags],
          { env: more },
        );
      expect(limited([], {})).toMatchObject({ status: 0, stdout: expect.stringContaining("native backend") });
      expect(limited([], env)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^OPTIMAL/) });
      const { status, stderr } = limited(["--backend", "wasm"], {});
      // Newer versions of Node do without the reservation.
      expect(`${status} ${stderr}`).toMatch(/^0 $|^2 feastol: the wasm backend is not available: .*memory/i);
    },
  );
});

test.skipIf(process.platform !== "linux")(
  "--html replaces neither an input nor the file behind standard output",
  () => {
    const solution = file("copy.sol", readFileSync(PLANT[1]));
    expect(feastol(["check", PLANT[0], solution, "--html", solution])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("being checked"),
    });
    symlinkSync("/proc/self/fd/1", file("own-output"));
    const log = openSync(file("log.txt", "kept\n"), "a");
    expect(feastol(["check", ...PLANT, "--html", file("own-output")], { stdio: ["ignore", log, "pipe"] }).status).toBe(
      0,
    );
    closeSync(log);
    expect(readFileSync(file("log.txt"), "utf8")).toMatch(/^kept\n<!doctype[\s\S]*\nOPTIMAL/);
  },
);
