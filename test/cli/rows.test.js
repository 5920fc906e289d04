import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { feastol, scratchFolder } from "../support/processes.js";

const file = scratchFolder();
const NAMES = ["=1+1", "+a", "-b", '@c,"d"'];
const model = file(
  "m.mps",
  `NAME\nROWS\n N cost\n${NAMES.map((name, i) => ` ${"LGEL"[i]} ${name}\n`).join("")}COLUMNS\n` +
    `${NAMES.map((name) => ` x ${name} 2\n`).join("")} y =1+1 -30\n y -b 0.5\nRHS\n${NAMES.map((name) => ` rhs ${name} 5\n`).join("")}ENDATA\n`,
);
const solution = file("s.json", '{"x": [3, 1]}');

test("--rows gives every row, and names stay text", () => {
  expect(feastol(["check", model, solution, "--rows", file("rows.csv"), "--worst", "0"]).status).toBe(1);
  expect(readFileSync(file("rows.csv"), "utf8").split("\n")).toEqual([
    "row,activity,lower,upper,slack,result",
    "'=1+1,-24,,5,29,pass",
    "'+a,6,5,,1,pass",
    "'-b,6.5,5,5,-1.5,fail",
    `"'@c,""d""",6,,5,-1,fail`,
    "",
  ]);
});

test("--rows writes a name's control characters as escapes", () => {
  const odd = file("odd.mps", "NAME\nROWS\n N cost\n L a\x1b[2J\u202eb\nCOLUMNS\n x a\x1b[2J\u202eb 1\nENDATA\n");
  feastol(["check", odd, file("zero.txt", "x 0"), "--rows", file("odd.csv")]);
  expect(readFileSync(file("odd.csv"), "utf8").split("\n")[1]).toBe("a\\x1b[2J\\u202eb,0,,0,0,pass");
});

test("--rows does not replace an input", () => {
  expect(feastol(["check", model, solution, "--rows", solution])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("being checked"),
  });
});

test("the text gives a failing row's largest terms, largest first", () => {
  expect(feastol(["check", model, solution]).stdout).toMatch(/ -b +x +2 × 3 = 6\n +y +0\.5 × 1 = 0\.5\n/);
});

test("--partial leaves a missing column unknown", () => {
  const words = ["check", model, file("start.json", '{"x": {"x": 2.5}}'), "--partial", "--rows", file("open.csv")];
  expect(feastol(words)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^FEASIBLE: the given values pass.*\nwarning \[partial\].*2 rows open/),
  });
  expect(readFileSync(file("open.csv"), "utf8")).toContain("'-b,,5,5,,open\n");
});
