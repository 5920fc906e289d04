import { parseSolution } from "feastol/io";
import { expect, test } from "vitest";
import { expectRefusal, shop, warningCodes } from "./samples.js";

const read = (text) => parseSolution(text, shop);

test.each([
  ["no header", "bolts,1.5\nnuts,2000\nglue,-3"],
  ["tabs", "name\tvalue\nglue\t-3\nbolts\t1.5\nnuts\t2e3\n"],
  ["blanks", "# from a script\nbolts   1.5\n  nuts 2000\nglue -3"],
  ["equals signs", "bolts = 1.5\nnuts = 2000\nglue = -3"],
  ["a title, empty rows and empty cells", "Plan for 2031,,\n,,\nVariable,Value,\nbolts,1.5,\n,,\nnuts,2000,\nglue,-3,"],
  ["quotes", '"name","value"\n"bolts","1.5"\n"nuts", "2000"\n"glue",-3'],
  ["semicolons and decimal commas", "sep=;\nName;Wert\nbolts;1,5\nnuts;2.000,0\nglue;\u22123"],
  ["quoted decimal commas", 'bolts,"1,5"\nnuts,2 000\nglue,-3'],
  ["thousands separators", 'bolts,1.5\nnuts,"2,000"\nglue,-3'],
  ["row numbers from pandas", ",name,value\n0,bolts,1.5\n1,nuts,2000\n2,glue,-3"],
  ["a series from pandas", ",0\nbolts,1.5\nnuts,2000\nglue,-3"],
  ["row numbers from R", '"name" "value"\n"1" "bolts" 1.5\n"2" "nuts" 2000\n"3" "glue" -3'],
  ["other columns", "name,lower,value,note\nbolts,0,1.5,\nnuts,0,2000,many\nglue,0,-3,"],
  ["values first", "value,name\n1.5,bolts\n2000,nuts\n-3,glue"],
])("%s", (_, text) => {
  expect(read(text)).toEqual({ x: Float64Array.of(1.5, 2000, -3) });
});

test("quotes keep a name whole", () => {
  const model = { ...shop, colNames: ["x[1,2]", 'a "b"', "value"] };
  expect([...parseSolution('name,value\n"x[1,2]",1\n"a ""b""",2\nvalue,3', model).x]).toEqual([1, 2, 3]);
});

test("a row called objective is the claim, and missing columns are zero with a warning", () => {
  const solution = read("objective,10\nnuts,2");
  expect([solution.objective, ...solution.x, ...warningCodes(solution)]).toEqual([10, 0, 2, 0, "missing-columns"]);
});

test.each([
  ["name,value\nscrews,1\nnuts,2", /no column "screws"/, 2],
  ["bolts,one\nnuts,2", /"one" is not a number/, 1],
  ["bolts,1\nnuts,", /a name and a value/, 2],
  ["bolts,1\nnuts,2,5", /a name and a value/, 2],
  ["name,value\nbolts,1,5", /more than one number/, 2],
  ["bolts\t1\nnuts\t1,234", /thousands separator/, 2],
  ["bolts;1\nnuts;1.234", /thousands separator/, 2],
  ["bolts;1.5\nnuts;2,5", /decimal comma, but "1.5"/, 2],
])("%j is refused", (text, cause, line) => {
  expectRefusal(() => read(text), cause, { line });
});

test("names may hold the delimiter without quotes, in any row", () => {
  const model = { ...shop, colNames: ["x(1,2)", "y", "z[a,b,c]"] };
  expect([...parseSolution("name,solution\nx(1,2),99\ny,1\nz[a,b,c],-3,", model).x]).toEqual([99, 1, -3]);
});

test("a fixed column earns no allowance for its printed zeros", () => {
  const model = { ...shop, colUpper: Float64Array.of(0, Infinity, Infinity) };
  expect([...parseSolution("bolts,0.000000\nnuts,4.000000\nglue,0.000000", model).rounding.x]).toEqual([0, 5e-7, 5e-7]);
});
