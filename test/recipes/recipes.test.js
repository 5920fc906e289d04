// Each recipe runs against the real tool, to the verdict that docs/recipes.md states. models.py has the models' algebra.

import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { readModel, readSolution } from "feastol/io";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMAND, feastol, output, root, run, scratchFolder } from "../support/processes.js";
import { tool } from "../support/tools.js";

const file = scratchFolder();
const page = readFileSync(join(root, "docs/recipes.md"), "utf8");
const example = (name) => join(root, "examples/recipes", name);
const recipeOf = (name) => readFileSync(example(name), "utf8").split("# The recipe\n")[1];

const python = tool("python");
const FIND = "import importlib.util, sys; print(*filter(importlib.util.find_spec, sys.argv[1:]))";
const MODULES = ["pyomo", "pulp", "highspy", "linopy", "cvxpy", "pyscipopt"];
const modules = python ? run(python, ["-c", FIND, ...MODULES]).stdout.split(/\s/) : [];

/** The page's table: for each recipe, the words after `feastol check`, and the verdicts of an LP and a MIP. */
const promises = Object.fromEntries(
  Array.from(page.matchAll(/^\| \[(.+?)\]\S+ +\| `(.+?)` +\| (\w+) +\| (\w*) *\|$/gm), ([, name, words, lp, mip]) => [
    name.toLowerCase().replace(" ", "-"),
    { words: words.split(" "), lp, mip },
  ]),
);

// In whole numbers, 5a + 4b is at most 1835 by the LP. The points that give 1835 break a row, and (282, 106) gives 1834.
const OPTIMA = { lp: 31200 / 17 - 1 / 3 + 11, mip: 1834 - 1 / 3 + 11 };

function check(cwd, words) {
  const { status, stdout, stderr } = feastol(["check", ...words, "--json"], { cwd });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

function expectReport({ verdict, objective, warnings }, expected, optimum, harmless = []) {
  expect([verdict, objective]).toEqual([expected, expect.closeTo(optimum, 6)]);
  expect(warnings.filter(({ code }) => !harmless.includes(code))).toEqual([]);
}

test("the page shows each recipe, and no other code", () => {
  const shown = Array.from(page.matchAll(/^```\w+\n([\s\S]*?)^```/gm), ([, code]) => code).join("");
  const names = readdirSync(example(""));
  const scripts = Object.keys(promises).map((name) => (MODULES.includes(name) ? `with_${name}.py` : `${name}.sh`));
  expect([...scripts, "check.py"].sort()).toEqual(names.sort());
  // The page gives the lines for highspy once, though two other recipes end with them.
  const ending = recipeOf("with_highspy.py");
  let rest = shown;
  for (const name of names) {
    const recipe = recipeOf(name);
    const isContinued = /linopy|cvxpy/.test(name);
    if (isContinued) expect(recipe.endsWith(ending)).toBe(true);
    const own = isContinued ? recipe.slice(0, -ending.length) : recipe;
    expect(rest).toContain(own);
    rest = rest.replace(own, "");
  }
  expect(rest).toBe("");
});

/** The objective in the file that a tool writes, from that of its model, whose constant is `constant`. */
const AS_WRITTEN = { pulp: (value, constant) => value - constant, cvxpy: (value, constant) => constant - value };

for (const name of MODULES) {
  const isInstalled = modules.includes(name) && (name === "pyscipopt" || modules.includes("highspy"));
  describe.skipIf(!isInstalled)(name, () => {
    const { words, lp, mip } = promises[name];
    const path = (...parts) => file(join(name, ...parts));
    const written = AS_WRITTEN[name] ?? ((value) => value);
    const harmless = words[0] === "model.mps" ? ["objective-rhs", "marker-bounds"] : [];
    beforeAll(() => {
      mkdirSync(path());
      output(python, ["-B", join(root, "test/recipes/models.py"), name], { cwd: path() });
    });

    test("its own model", () => expectReport(check(path("own"), words), lp, written(21, 0)));

    test("a harder LP, whose duals prove it optimal", () => {
      const report = check(path("lp"), words);
      expectReport(report, lp, written(OPTIMA.lp, 10), harmless);
      expect(report.proven).toBe(true);
    });

    test("a harder MIP", () => expectReport(check(path("mip"), words), mip, written(OPTIMA.mip, 10), harmless));

    if (name === "pulp")
      test("a row with no columns", () =>
        expectReport(check(path("empty"), words), lp, written(OPTIMA.lp, 10), ["tool-columns"]));

    if (name === "cvxpy")
      test("a QP, in which each entry of a matrix has its own name", async () => {
        expectReport(check(path("matrix"), words), "optimal", 1);
        const model = await readModel(path("matrix", words[0]));
        const { x } = await readSolution(path("matrix", words[1]), model);
        const entries = [0, 1].map((i) => [0, 1, 2].map((j) => x[model.colNames.indexOf(`energy[${i},_${j}]`)]));
        expect(entries.flat()).toEqual([1, 2, 3, 4, 5, 5].map((value) => expect.closeTo(value, 4)));
      });

    if (name === "pyscipopt")
      test("an indicator is kept", async () => {
        expectReport(check(path("indicator"), ["model.mps", words[1]]), mip, 5, ["tool-columns"]);
        expect((await readModel(path("indicator", "model.mps"))).indicators).toHaveLength(1);
      });

    if (name === "pyomo")
      test("an LP file in place of the .nl, where Pyomo has no value for its own column", () => {
        const script = readFileSync(example("with_pyomo.py"), "utf8").replace("5 * chairs", "7 + 5 * chairs");
        output(python, ["-c", script.replace('write("model.nl"', 'write("model.lp"')], { cwd: path() });
        expect(readFileSync(path(words[1]), "utf8")).toContain('"ONE_VAR_CONSTANT": null');
        expectReport(check(path(), ["model.lp", words[1]]), lp, 28, ["columns-renamed", "tool-columns"]);
      });

    if (name === "pyomo")
      test.skipIf(!tool("glpsol"))("results that were never loaded are refused, with the calls that mend them", () => {
        const [model] = readFileSync(example("with_pyomo.py"), "utf8").split("# The recipe");
        const solve = (...calls) => {
          const lines = [
            'model.write("model.nl", io_options={"symbolic_solver_labels": True})',
            'results = pyo.SolverFactory("glpk").solve(model, load_solutions=False)',
            ...calls,
            'results.write(filename="results.json", format="json")',
          ];
          output(python, ["-c", model + lines.join("\n")], { cwd: path() });
          return feastol(["check", "model.nl", "results.json"], { cwd: path() });
        };
        const { status, stderr } = solve();
        expect([status, stderr]).toEqual([2, expect.not.stringContaining("--by-position")]);
        expect(solve(...stderr.match(/model\.solutions\S+/g))).toMatchObject({ status: 0, stderr: "" });
      });

    if (name === "pyomo")
      test.skipIf(!tool("ipopt"))("Ipopt's command, on the harder LP", () => {
        runScript("ipopt", path("lp"));
        expectReport(check(path("lp"), promises.ipopt.words), promises.ipopt.lp, OPTIMA.lp);
      });

    if (name === "highspy")
      test("feastol is called from Python, on a pass, a failure and a missing file", () => {
        for (const folder of ["bin", "wrong"]) mkdirSync(path(folder));
        symlinkSync(COMMAND, path("bin", "feastol"));
        const env = { PATH: [path("bin"), dirname(process.execPath), process.env.PATH].join(delimiter) };
        const call = (folder) => run(python, ["-B", example("check.py")], { cwd: path(folder), env });
        expect(call("own").stdout).toBe("optimal 21.0\n");
        expect(call("wrong").stderr).toMatch(/RuntimeError: feastol: model.mps/);
        symlinkSync(path("own", "model.mps"), path("wrong", "model.mps"));
        file(join(name, "wrong/solution.json"), '{"x": [4, 1]}');
        expect(call("wrong").stdout).toBe("infeasible 24.0\nrows wood 4.0\n");
      });
  });
}

function runScript(name, cwd, program = name) {
  const env = { PATH: dirname(tool(program)) + delimiter + process.env.PATH };
  output("sh", [example(`${name}.sh`)], { cwd, env, input: "" });
}

/** The harder model, with two rows for each range, since CBC and GLPK read no ranges in this format. */
const hardLp = (constant, isMip) => `Maximize
 gain: 6 make(oak,1) + 4 make(pine,1) + f - s ${constant ? `+ ${constant}` : ""}
Subject To
 wood(oak,red): 7 make(oak,1) + 4 make(pine,1) <= 2400
 least_labour: make(oak,1) + 3 make(pine,1) >= 100
 most_labour: make(oak,1) + 3 make(pine,1) <= 600
 least_spare: 3 s >= 1
 most_spare: 3 s <= 9
 link: f + make(oak,1) = 1
Bounds
 f free
${isMip ? "General\n make(oak,1) make(pine,1)\n" : ""}End
`;

const PROGRAMS = { highs: "highs", scip: "scip", "scip-duals": "scip", cbc: "cbc", glpk: "glpsol" };
for (const [name, program] of Object.entries(PROGRAMS)) {
  describe.skipIf(!tool(program))(`the command for ${name}`, () => {
    const { words, ...verdicts } = promises[name];
    test.each(["lp", "mip"].filter((kind) => verdicts[kind]))("a harder %s", (kind) => {
      const cwd = file(`${name}-${kind}`);
      // GLPK's LP format has no constant.
      const constant = name === "glpk" ? 0 : 10;
      mkdirSync(cwd);
      file(`${name}-${kind}/model.lp`, hardLp(constant, kind === "mip"));
      runScript(name, cwd, program);
      const harmless = kind === "mip" ? ["mip-duals"] : [];
      expectReport(check(cwd, words), verdicts[kind], OPTIMA[kind] - 10 + constant, harmless);
    });
  });
}
