import { existsSync, readdirSync } from "node:fs";
import { readModel } from "feastol/io";
import { describe, expect, test } from "vitest";
import { feastol, scratchFolder } from "../support/processes.js";

const file = scratchFolder();

describe("reduce", () => {
  const twoByTwo = file("note.lp", "Minimize\n x1\nSubject To\n first: 0.5 x1 + x2 = 1\n second: x1 + x2 = 2\nEnd\n");

  test.each(["out.mps", "out.mps.gz"])("-o %s holds the reduced bounds", async (name) => {
    const { status, stdout } = feastol(["reduce", twoByTwo, "-o", file(name), "--json"]);
    expect([status, JSON.parse(stdout)]).toMatchObject([0, { status: "reduced", colLower: [2, 0], colUpper: [2, 0] }]);
    const { colLower, colUpper } = await readModel(file(name));
    expect([...colLower, ...colUpper]).toEqual([2, 0, 2, 0]);
    expect(readdirSync(file()).filter((entry) => entry.endsWith(".part"))).toEqual([]);
  });

  test("an infeasible model exits 1 with its proof by name, and writes nothing", () => {
    const model = file("none.lp", "Minimize\n a\nSubject To\n cap: a + b <= 1\n need: a >= 2\nEnd\n");
    const { status, stdout } = feastol(["reduce", model, "-o", file("none.mps")]);
    expect([status, existsSync(file("none.mps"))]).toEqual([1, false]);
    expect(stdout).toMatch(/^INFEASIBLE[\s\S]*"cap"[\s\S]*"need"/);
  });

  test("--trace shows the sweeps", () => {
    expect(feastol(["reduce", twoByTwo, "--trace"]).stdout).toMatch(
      /round +x1 +x2\n +1 +\[1, 2\] +\[0, 1\]\n +2 +\[1.5, 2\] +\[0, 0.5\]/,
    );
  });
});

describe("tolerances", () => {
  const relations = (settings) => {
    const { relations: found, warnings } = JSON.parse(
      feastol(["tolerances", "--json", "--tolerances", file("t.json", JSON.stringify(settings))]).stdout,
    );
    return [...found, ...warnings].map(({ code }) => code);
  };

  test("prints the values in force", () => {
    expect(feastol(["tolerances", "--profile", "scip"]).stdout).toMatch(
      /\nrows +1e-6 +1e-6 +max\(a, r\|V\|, r\|v\|\)\n/,
    );
  });

  test.each([
    [{}, "gap-tighter"],
    [{ optimality: { absolute: 1e-7, relative: 0 } }, "optimality-tighter"],
    [{ optimality: { relative: 0 } }, "tests-redundant"],
    [{ optimality: { absolute: 1e-9 } }, "tests-cross"],
  ])("with %j finds %s", (settings, code) => {
    expect(relations(settings)[0]).toBe(code);
  });

  test("finds relative above absolute, and a fix tolerance that invites the false conflict", () => {
    const found = relations({ rows: { relative: 1e-3 }, fixVariable: { absolute: 1e-3 } });
    expect(found).toEqual(expect.arrayContaining(["relative-above-absolute", "fix-tolerance"]));
    expect(relations({})).toContain("fix-below-infeasible");
  });
});
