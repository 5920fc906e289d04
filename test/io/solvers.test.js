// Live runs of the solvers whose files we read. Each suite skips where its solver is not installed.

import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createChecker } from "feastol";
import { parseModel, readModel, readSolution } from "feastol/io";
import { afterAll, describe, expect, test } from "vitest";
import { dense, sample } from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "feastol-"));
afterAll(() => rmSync(folder, { recursive: true }));

const isInstalled = (command) => spawnSync(command, ["-quit"], { input: "" }).error === undefined;
const run = (command, words) => execFileSync(command, words.split(" "), { cwd: folder, input: "" });

// max 5a + 4b with 6a + 4b ≤ 24 and a + 2b ≤ 6. The corner (3, 1.5) gives 21; in whole numbers, (4, 0) gives 20.
const RELAXED = `Maximize
 gain: 5 a_column_with_a_long_name + 4 b
Subject To
 a_row_with_a_long_name: 6 a_column_with_a_long_name + 4 b <= 24
 a_column_with_a_long_name + 2 b <= 6
End
`;
const MODELS = [
  { file: "relaxed.lp", text: RELAXED, x: [3, 1.5], objective: 21, rowDual: [0.75, 0.5] },
  {
    file: "whole.lp",
    text: RELAXED.replace("End", "General\n a_column_with_a_long_name b\nEnd"),
    x: [4, 0],
    objective: 20,
  },
  { file: "shop.mps", text: sample("shop.mps"), x: [2 / 11, 5 / 11, 0], objective: 3, rowDual: [1, 1, 0] },
];
for (const { file, text } of MODELS) writeFileSync(join(folder, file), text);

const near = (values) => values.map((value) => expect.closeTo(value, 5));

async function expectOptimum({ text, x, objective, rowDual }, hasDuals) {
  const model = parseModel(text);
  const solution = await readSolution(join(folder, "out"), model);
  expect([...solution.x, solution.objective]).toEqual(near([...x, objective]));
  if (rowDual && hasDuals) expect([...solution.rowDual]).toEqual(near(rowDual));
  const checker = createChecker(model, { tolerances: { rows: { absolute: 1e-5 } } });
  expect(checker.isFeasible(solution.x)).toBe(true);
  checker.dispose();
}

describe.skipIf(!isInstalled("glpsol"))("glpsol", () => {
  describe.each(MODELS)("$file", (known) => {
    test.each(["-w", "-o"])("%s", async (flag) => {
      run("glpsol", `--${known.file.split(".")[1]} ${known.file} ${flag} out`);
      await expectOptimum(known, true);
    });
  });

  test("a MathProg model counts its objective among the rows", async () => {
    writeFileSync(join(folder, "a.mod"), "var x >= 0; s.t. r: 4 * x >= 1; minimize o: 2 * x; s.t. q: x <= 9; end;\n");
    run("glpsol", "--math a.mod --wfreemps a.mps -w out");
    const solution = await readSolution(join(folder, "out"), await readModel(join(folder, "a.mps")));
    expect([...solution.x, ...solution.rowDual]).toEqual([0.25, 0.5, 0]);
  });

  test.each(["--wmps", "--wfreemps", "--wlp"])("the model that it writes with %s", async (flag) => {
    run("glpsol", `--mps shop.mps --check ${flag} copy`);
    expect(dense(await readModel(join(folder, "copy")))).toEqual(dense(parseModel(sample("shop.mps"))));
  });
});

describe.skipIf(!isInstalled("cbc"))("cbc", () => {
  describe.each(MODELS)("$file", (known) => {
    test.each(["normal", "rows", "all"])("printingOptions %s", async (mode) => {
      run("cbc", `${known.file} solve printingOptions ${mode} solution out`);
      await expectOptimum(known, mode !== "normal");
    });
  });
});
