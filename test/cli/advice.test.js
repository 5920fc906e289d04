// Each test gets a piece of advice, follows it, and sees the report improve.

import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { renderHtml } from "../../dist/present/page/index.js";
import { scip, solveExactly } from "../support/exact-scip.js";
import { feastol, output, root, scratchFolder } from "../support/processes.js";
import { tool } from "../support/tools.js";

const file = scratchFolder();
const [cbc, glpsol, highs, ipopt, lpSolve, soplex] = ["cbc", "glpsol", "highs", "ipopt", "lp_solve", "soplex"].map(
  tool,
);

let made = 0;
const write = (extension, content) => file(`${made++}.${extension}`, content);
const lp = (...lines) => write("lp", `${lines.join("\n")}\nEnd\n`);
const json = (value) => write("json", JSON.stringify(value));

/** Runs the command, and gives its exit code with the two lines that end its report. */
function ending(...words) {
  const { status, stdout, stderr } = feastol(words, { env: { NO_COLOR: "1" } });
  const [, cause, step] = /\n\nLikely cause: (.*)\nNext step: (.*)\n$/.exec(stdout) ?? [];
  return { status, cause, step, stdout, stderr };
}

function expectAdvice(words, cause, step, status = 1) {
  const found = ending(...words);
  expect(found, found.stdout + found.stderr).toMatchObject({
    status,
    cause: expect.stringMatching(cause),
    step: expect.stringContaining(step),
  });
  return found;
}

function expectClean(...words) {
  const found = ending(...words);
  expect(found, found.stdout + found.stderr).toMatchObject({ status: 0, cause: undefined });
}

/** The advice names `flags`, and the command passes with them. */
function expectFlags(words, cause, ...flags) {
  expectAdvice(words, cause, flags.join(" "));
  expectClean(...words, ...flags);
}

function solveWithScip(model, ...settings) {
  const solution = write("sol");
  const set = write("set", `${settings.join("\n")}\n`);
  output(scip, ["-s", set, "-c", `read ${model} optimize write solution ${solution} quit`]);
  return solution;
}

// The optimum is 9, at (3, 1), with the duals (2.5, −0.5).
const diet = lp("Minimize", " 2 a + 3 b", "Subject To", " need: a + b >= 4", " mix: a - b <= 2");
// The optimum is 3, at (1, 1). That of the relaxation is 2.5, which the dual 1 shows.
const mip = lp("Minimize", " a + 2 b", "Subject To", " r: a + 2 b >= 2.5", "Generals", " a b");
// The optimum is the distance from 0 to the line, 0.002/√5.
const cone = (scale) =>
  lp(
    ...["Minimize", " t", "Subject To", " mix: u + 2 v = 0.002"],
    ...[` cone: [ ${scale} u^2 + ${scale} v^2 - ${scale} t^2 ] <= 0`, "Bounds", " u free", " v free"],
  );
const OPTIMAL = ["--require", "optimal"];

describe("a point that fails", () => {
  // Maximise x, a column or a row, up to 5000.
  const nl = (row, column) =>
    write(
      "nl",
      `g3 1 1 0\n 1 1 1 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 0 0 0 0 0\nC0\nn0\nO0 1\nn0\nr\n1 ${row}\nb\n0 0 ${column}\nk0\nJ0 1\n0 1\nG0 1\n0 1\n`,
    );
  test.skipIf(!ipopt).each([
    [9000, 5000],
    [5000, 9000],
  ])("by Ipopt's move of a side of %d or a bound of %d", (row, column) => {
    const model = nl(row, column);
    const words = ["check", model, model.replace(/nl$/, "sol")];
    output(ipopt, [model, "-AMPL"]);
    expectFlags(words, /Ipopt moves bounds/, "--profile", "ipopt");
    expect(ending(...words).step).toContain("bound_relax_factor=0");
    output(ipopt, [model, "-AMPL", "bound_relax_factor=0"]);
    expectClean(...words);
  });

  test("Ipopt is blamed only for violations of its size", () => {
    const model = lp("Maximize", " x", "Subject To", " r: x <= 5000");
    expectAdvice(["check", model, json({ x: [5000.00004999912] }), "--worst", "0"], /Ipopt/, "bound_relax_factor=0");
    for (const x of [5000.00002123456, 5000.00007123456])
      expectFlags(["check", model, json({ x: [x] })], /^The violations are small/, "--profile", "scip");
  });

  test.skipIf(!ipopt)("by Ipopt's tolerance for rows", () => {
    // Minimise x with 1e6·x² = 0, which Ipopt only nears.
    const model = write(
      "nl",
      "g3 1 1 0\n 2 1 1 0 1\n 1 0\n 0 0\n 1 0 0\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 0 0 0 0 0\nC0\no2\nn1e6\no5\nv0\nn2\nO0 0\nn0\nx1\n0 1\nr\n4 0\nb\n3\n0 0 1\nk1\n1\nJ0 1\n0 0\nG0 1\n1 1\n",
    );
    const words = ["check", model, model.replace(/nl$/, "sol")];
    output(ipopt, [model, "-AMPL"]);
    expectAdvice(words, /Ipopt's own tolerances/, "constr_viol_tol=1e-9 and bound_relax_factor=0");
    output(ipopt, [model, "-AMPL", "constr_viol_tol=1e-9", "bound_relax_factor=0"]);
    expectClean(...words);
  });

  test.skipIf(!scip)("by SCIP's tolerance", () => {
    const model = cone(1);
    const solution = solveWithScip(model);
    const words = ["check", model, solution, "--abs", "1e-7"];
    const { step } = expectAdvice(words, /SCIP's own tolerances/, "--profile scip in place of your own tolerances");
    expect(ending("check", model, solution, "--profile", "scip").status).toBe(0);
    expectClean("check", model, solveWithScip(model, /numerics\S+ = [^,]+/.exec(step)[0]), "--abs", "1e-7");
  });

  test("because only its integer columns are listed", () => {
    const model = lp(
      "Minimize",
      " y + x",
      "Subject To",
      " r: x >= 2",
      " on: x - 5 y <= 0",
      "Bounds",
      " x >= 1",
      "Binary",
      " y",
    );
    expectFlags(["check", model, write("sol", "y 1\n")], /only integer columns/, "--partial");
    // With y = 0 no x will do, and a file that lists x is no MIP start.
    for (const text of ["y 0\n", "x 1\n"])
      expectAdvice(["check", model, write("sol", text)], /^No profile/, 'Compare row "');
  });

  test("in a cone, which is named", () => {
    const ball = write("cbf", "VER\n3\nOBJSENSE\nMIN\nVAR\n6 2\nQ 3\nQ 3\n");
    for (const flags of [[], ["--worst", "0"]])
      expectAdvice(["check", ball, json({ x: [5, 3, 4, 4, 3, 4] }), ...flags], /^No profile/, "Compare cone ");
    expectFlags(["check", ball, json({ x: [5, 3, 4, 4.999995, 3, 4] })], /small/, "--profile", "miplib");
  });

  const thirds = lp("Minimize", " x", "Subject To", " r: 3 x = 10000");
  test.skipIf(!glpsol)("by GLPK's six digits", () => {
    const solution = write("sol");
    output(glpsol, ["--lp", thirds, "-o", solution]);
    expectAdvice(["check", thirds, solution], /only 6 digits/, "-w");
    output(glpsol, ["--lp", thirds, "-w", solution]);
    expectClean("check", thirds, solution);
  });

  test("by eight digits that a modelling tool has passed on", () => {
    expectFlags(["check", thirds, json({ x: [3333.3333] })], /only 8 digits/, "--allow-rounding");
  });

  test.skipIf(!cbc)("by CBC's eight digits", () => {
    const [text, binary] = [write("sol"), write("bin")];
    output(cbc, [thirds, "solve", "solution", text, "saveSolution", binary]);
    expectAdvice(["check", thirds, text], /only 8 digits/, "saveSolution");
    expectClean("check", thirds, binary);
  });

  const bigM = (m) => lp("Minimize", " 100 y + x", "Subject To", " r: x >= 2", ` on: x - ${m} y <= 0`, "Binary", " y");
  test.skipIf(!glpsol)("by a big M whose column the solver has rounded", () => {
    const [leaky, tight, solution] = [bigM(1e7), bigM(10), write("sol")];
    output(glpsol, ["--lp", leaky, "--nointopt", "-w", solution]);
    const { stdout } = expectAdvice(
      ["check", leaky, solution],
      /big-M leak: column "y" .* in row "on"/,
      "Lower that coefficient",
    );
    expect(stdout).not.toContain("column-order");
    output(glpsol, ["--lp", tight, "--nointopt", "-w", solution]);
    expectClean("check", tight, solution);
  });

  test.skipIf(!glpsol).each([[[]], [["Generals", " n"]]])("by GLPK's presolver, with the lines %j", (more) => {
    const [model, solution] = [lp("Minimize", " x + n", "Subject To", " r: 2000 x >= 1", ...more), write("sol")];
    output(glpsol, ["--lp", model, "-w", solution]);
    const { step } = expectAdvice(["check", model, solution], /GLPK's presolver/, "--nopresol");
    output(glpsol, ["--lp", model, ...step.match(/--\w+/g), "-w", solution]);
    expectClean("check", model, solution);
  });

  test("the README's example shows its bound of 0 as 0", () => {
    expect(ending("check", "examples/dose.lp", "examples/dose.sol").stdout).toMatch(/^proven bound +0, to within/m);
  });

  test("GLPK's presolver is blamed only for its own answers, and for a move that small", () => {
    const needing = (side) => lp("Minimize", " x", "Subject To", ` r: 2000 x >= ${side}`);
    expectAdvice(["check", needing(3), "examples/dose.sol"], /^No profile/, 'Compare row "r"');
    expectAdvice(["check", needing(1), json({ x: [0] })], /^No profile/, 'Compare row "r"');
  });

  test("a big M is blamed only if it is large enough, and also when the point passes by it", () => {
    expectAdvice(["check", bigM(1e4), json({ x: [0, 2] })], /^No profile/, 'Compare row "on"');
    expectAdvice(["check", bigM(1e7), json({ x: [2e-7, 2] })], /big-M leak/, "Lower that coefficient", 0);
  });

  test("by a value that is not finite", () => {
    expectFlags(["check", diet, json({ x: [3, "NaN"] })], /column "b" is NaN/, "--partial");
    expectAdvice(["check", diet, json({ x: ["NaN", "Infinity"] }), "--partial"], /column "b" is Infinity/, "log");
  });

  test("as the relaxation's", () => expectFlags(["check", mip, json({ x: [2.5, 0] })], /relaxation/, "--relaxation"));

  test.each([
    ["infeasible", /did not claim/, "feastol reduce"],
    ["time limit reached", /stopped early/, "Raise"],
  ])("under the status %s", (status, cause, step) => {
    expectAdvice(["check", diet, json({ x: [0, 0], status })], cause, step);
  });

  test("because its names do not match", () => {
    const renamed = ["check", diet, write("sol", "C1 3\nC2 1\n")];
    expect(ending(...renamed)).toMatchObject({ status: 2, stderr: expect.stringContaining("--by-position") });
    expectClean(...renamed, "--by-position");
    const lost = ["check", diet, write("sol", "a 3\nbee 1\n"), "--extra-columns", "ignore"];
    expectAdvice(lost, /names are not in the model/, "names match");
  });

  test("because its values came from the wrong column of a table", () => {
    const table = write("csv", "name,value,level\na,0,3\nb,0,1\n");
    expectAdvice(["check", diet, table], /wrong column/, "only the names and the values");
    expectClean("check", diet, write("txt", "a 3\nb 1\n"));
  });

  test.skipIf(!glpsol)("because it has no names, and the model has another order", () => {
    const reordered = lp("Minimize", " 3 b + 2 a", "Subject To", " need: a + 2 b >= 4", " mix: b - a <= -2");
    const [solved, solution] = [
      lp("Minimize", " 2 a + 3 b", "Subject To", " need: a + 2 b >= 4", " mix: b - a <= -2"),
      write("sol"),
    ];
    output(glpsol, ["--lp", solved, "-w", solution]);
    expectAdvice(["check", reordered, solution], /order does not match/, "the very file");
    expectClean("check", solved, solution);
  });

  test("outside the domain of a function", () => {
    // log(x) ≥ 0 as a row, or log(x) as the objective.
    const withLog = (isRow, lower) =>
      write(
        "nl",
        `g3 1 1 0\n 1 1 1 0 0\n ${isRow ? "1 0\n 0 0\n 1 0 0" : "0 1\n 0 0\n 0 1 0"}\n 0 0 0 1\n 0 0 0 0 0\n 1 1\n 0 0\n 0 0 0 0 0\n` +
          `C0\n${isRow ? "o43\nv0" : "n0"}\nO0 0\n${isRow ? "n0" : "o43\nv0"}\nr\n2 0\nb\n2 ${lower}\nk0\nJ0 1\n0 0\nG0 1\n0 0\n`,
      );
    for (const isRow of [true, false]) {
      expectAdvice(
        ["check", withLog(isRow, -1), json({ x: [-1] })],
        isRow ? /in the row/ : /in the objective/,
        "Bound",
      );
      expectClean("check", withLog(isRow, 1), json({ x: [1] }));
    }
  });

  test("only as doubles", () => {
    const model = lp("Minimize", " x + y", "Subject To", " r: x + y = 0.3");
    expectFlags(["check", model, write("sol", "x 0.1\ny 0.2\n"), "--profile", "exact"], /doubles/, "--as-written");
  });

  test("by its claim", () => {
    expectAdvice(["check", diet, json({ x: [3, 1], objective: 7 })], /claimed objective/, "Compare the costs");
  });
});

describe("a feasible point that is not shown to be optimal", () => {
  test("gets no advice unless more is required", () => expectClean("check", diet, json({ x: [3, 1] })));

  test("with no duals", () => {
    const words = ["check", diet, json({ x: [3, 1] }), ...OPTIMAL];
    expectAdvice(words, /no row duals/, 'under "rowDual"');
    expectClean("check", diet, json({ x: [3, 1], rowDual: [2.5, -0.5] }), ...OPTIMAL);
    const listed = ["check", diet, write("txt", "a 3\nb 1\n"), ...OPTIMAL];
    expectAdvice(listed, /no row duals/, "--duals FILE");
    expectClean(...listed, "--duals", write("txt", "need 2.5\nmix -0.5\n"));
  });

  test.skipIf(!highs)("with no duals from HiGHS", () => {
    const solve = (setting) => {
      const solution = write("sol");
      output(highs, ["--options_file", write("opt", `${setting}\n`), "--solution_file", solution, diet], {
        cwd: file(),
      });
      return ["check", diet, solution, ...OPTIMAL];
    };
    expectAdvice(solve("write_solution_style = 4"), /no row duals/, "write_solution_style = 0");
    expectClean(...solve("write_solution_style = 0"));
  });

  test.skipIf(!scip)("with no duals from SCIP", () => {
    const folder = file();
    file("model.lp", readFileSync(diet));
    expectAdvice(["check", diet, solveWithScip(diet), ...OPTIMAL], /no row duals/, "--duals LOG");
    output("bash", [join(root, "examples/recipes/scip-duals.sh")], {
      cwd: folder,
      env: { PATH: `${dirname(scip)}:${process.env.PATH}` },
    });
    expectClean("check", diet, file("solution.sol"), ...OPTIMAL, "--duals", file("scip.log"));
  });

  test.skipIf(!lpSolve)("with no duals from lp_solve", () => {
    const model = write("mps");
    feastol(["reduce", diet, "--max-rounds", "1", "--no-prices", "--portable", "-o", model]);
    const solve = (level) => ["check", model, write("txt", output(lpSolve, ["-fmps", model, level])), ...OPTIMAL];
    expectAdvice(solve("-S3"), /no row duals/, "-S4");
    expectClean(...solve("-S4"));
  });

  test("that is partial", () => {
    expectAdvice(["check", diet, json({ x: { a: 3 } }), "--partial", ...OPTIMAL], /partial point/, "without --partial");
    expectClean("check", diet, json({ x: { a: 3, b: 1 }, rowDual: [2.5, -0.5] }), ...OPTIMAL);
  });

  test("with a bound that it beats", () => {
    expectAdvice(["check", diet, json({ x: [3, 1], bound: 10 }), ...OPTIMAL], /better than the bound/, "from that run");
    expectClean("check", diet, json({ x: [3, 1], bound: 9 }), ...OPTIMAL);
  });

  test("with only a claimed bound, where a proof is required", () => {
    const words = ["check", diet, json({ x: [3, 1], bound: 9 }), "--require", "proven"];
    expectAdvice(words, /no row duals/, "--duals FILE");
    expectClean(...words, "--duals", write("txt", "need 2.5\nmix -0.5\n"));
  });

  test.skipIf(!cbc)("with no duals from CBC", () => {
    const solution = write("sol");
    output(cbc, [diet, "solve", "solution", solution]);
    expectAdvice(["check", diet, solution, ...OPTIMAL], /no row duals/, "printingOptions all");
    output(cbc, [diet, "solve", "printingOptions", "all", "solution", solution]);
    expectClean("check", diet, solution, ...OPTIMAL);
  });

  test.skipIf(!soplex)("with no duals from SoPlex", () => {
    const [solution, duals] = [write("sol"), write("dual")];
    output(soplex, [`-x=${solution}`, `-y=${duals}`, diet]);
    expectAdvice(["check", diet, solution, ...OPTIMAL], /no row duals/, "-y=FILE");
    expectClean("check", diet, solution, ...OPTIMAL, "--duals", duals);
  });

  test("with duals of the other sign", () => {
    expectFlags(["check", diet, json({ x: [3, 1], rowDual: [-2.5, 0.5] }), ...OPTIMAL], /signs/, "--negate-duals");
  });

  test("with duals of the other sense", () => {
    const model = lp("Maximize", " x", "Subject To", " low: x >= 1", " high: x <= 2");
    expectFlags(["check", model, json({ x: [1], rowDual: [1, 0] }), ...OPTIMAL], /opposite/, "--sense", "min");
  });

  test("with inaccurate duals", () => {
    const words = ["check", diet, json({ x: [3, 1], rowDual: [2.5001, -0.5] }), ...OPTIMAL];
    expectFlags(words, /duals are inaccurate/, "--prove");
  });

  test("with a gap", () => {
    const words = ["check", mip, json({ x: [1, 1], bound: 2.5 })];
    expectAdvice([...words, ...OPTIMAL], /gap of 0.5/, "--gap and --require near-optimal");
    expectClean(...words, "--gap", "0.5", "--require", "near-optimal");
  });

  test("in a model that is not convex", () => {
    const model = lp("Minimize", " [ -2 x^2 ] / 2", "Subject To", " r: x <= 1", "Bounds", " x >= -2");
    const words = ["check", model, json({ x: [1], rowDual: [-2] })];
    expectAdvice([...words, ...OPTIMAL], /not convex/, "--require stationary");
    expectClean(...words, "--require", "stationary");
  });

  test("in a model that is not known to be convex", () => {
    // Minimise exp(x) − x, which has its minimum at 0.
    const model = write(
      "nl",
      "g3 1 1 0\n 1 0 1 0 0\n 0 1\n 0 0\n 0 1 0\n 0 0 0 1\n 0 0 0 0 0\n 0 1\n 0 0\n 0 0 0 0 0\nO0 0\no44\nv0\nb\n0 -1 1\nk0\nG0 1\n0 -1\n",
    );
    expectFlags(["check", model, json({ x: [0] }), ...OPTIMAL], /only in a convex model/, "--convex");
  });

  test.skipIf(!scip)("with a MIP's duals", () => {
    const words = ["check", mip, json({ x: [1, 1], rowDual: [1] })];
    expectAdvice(words, /only its relaxation/, "--certificate", 0);
    expectAdvice([...words, "--require", "proven"], /only its relaxation/, "exact/enable = TRUE");
    solveExactly(mip, file("exact"));
    expectClean(...words, "--require", "proven", "--certificate", file("exact.vipr"));
  });
});

describe("a row that is smaller than its tolerance", () => {
  const codes = (model, x) =>
    JSON.parse(feastol(["check", model, json({ x }), "--json"]).stdout).warnings.map(({ code }) => code);

  test.skipIf(!scip)("is named, and scaling it gives the true optimum", () => {
    const [small, scaled] = [cone(1), cone(1e6)];
    const { stdout } = expectAdvice(["check", small, solveWithScip(small)], /scaled so small/, "Multiply", 0);
    expect(stdout).toContain('warning [small-row]: row "cone"');
    const report = JSON.parse(feastol(["check", scaled, solveWithScip(scaled), "--json"]).stdout);
    expect(report).toMatchObject({ verdict: "feasible", warnings: [] });
    expect(report.objective / (0.002 / Math.sqrt(5))).toBeCloseTo(1, 4);
  });

  test("is told from noise around zero", () => {
    const row = (a) => lp("Minimize", " x + y", "Subject To", ` r: ${a} x - ${a} y <= 0`);
    expect(codes(row(1e-7), [5, 1])).toEqual(["small-row"]);
    expect(codes(row(1e-7), [5, 4.98])).toEqual([]);
    expect(codes(row(1e-7), [50, 41])).toEqual([]);
    expect(codes(row(1), [5e-7, 0])).toEqual([]);
    expect(codes(row(0.01), [5e-6, 0])).toEqual([]);
    expect(codes(cone(1), [0, 4e-4, 8e-4])).toEqual(["small-row"]);
  });
});

describe("a ray", () => {
  // 7 > 2 + 3, so (1, −1, −1) is a Farkas ray.
  const short = lp(
    ...["Minimize", " p + q", "Subject To", " both: p + q >= 7", " pmax: p <= 2", " qmax: q <= 3"],
    ...["Bounds", " p free", " q free"],
  );
  const square = lp("Maximize", " x + y", "Subject To", " a: x - 2 y <= 2", " b: - x + y <= 3");

  test("reversed", () => {
    expectFlags(["ray", short, json([-1, 1, 1])], /is a proof with its signs reversed\.$/, "--negate");
    expectAdvice(["ray", short, json([1, -1, -1]), "--negate"], /reversed/, "without --negate");
  });

  test("of the other kind", () => expectFlags(["ray", square, json([2, 1])], /as a primal ray\.$/, "--kind", "primal"));

  test("of low accuracy", () => {
    expectFlags(["ray", short, json([1, -1.00005, -1])], /looser tolerance/, "--tolerance", "1e-4");
  });

  test("reversed and of low accuracy", () => {
    const words = ["ray", short, json([-1, 1.00005, 1])];
    expectAdvice(words, /reversed and with a looser/, "with --negate and with --tolerance 1e-4");
    expectClean(...words, "--negate", "--tolerance", "1e-4", "--require", "proven");
  });

  test("that is none", () => {
    expectAdvice(["ray", short, json([1, 0, -1])], /no ray of this model/, "presolve");
  });
});

describe("the page", () => {
  test("ends with the advice of the text, for what was required", () => {
    const page = write("html");
    const words = ["check", diet, json({ x: [3, 1] }), "--html", page];
    const { cause, step } = ending(...words, ...OPTIMAL);
    expect(feastol([...words, ...OPTIMAL, "--json"]).stdout).not.toContain(cause);
    const text = readFileSync(page, "utf8").replaceAll("&#39;", "'").replaceAll("&#34;", '"');
    expect(text).toContain(`${cause}</p><p><b>Next step:</b> ${step}</p></section>\n</body>`);
    expectClean(...words);
    expect(readFileSync(page, "utf8")).not.toContain("What to do next");
  });

  test("from the library has advice and the warning too, with names as text", () => {
    const model = (a) => ({ numRows: 1, numCols: 1, matrix: [[a]], rowLower: [-1], rowUpper: [0], rowNames: ["<i>"] });
    expect(renderHtml(model(1), { x: [5] })).toContain("Compare row &#34;&#60;i&#62;&#34;");
    expect(renderHtml(model(1e-7), { x: [5] })).toMatch(/<b>small-row<\/b>[\s\S]*Multiply that row/);
  });
});
