// The reference is a Map.

import { expect, test } from "vitest";
import { NameTable } from "../../dist/io/input/names.js";
import { randomFrom } from "../support/random.js";

const random = randomFrom(4).below;
const randomName = () => Array.from({ length: random(11) }, () => "abé"[random(3)]).join("");
const numbered = Array.from({ length: 10_000 }, (_, k) => `x${k}`);

test.each([
  ["in order", numbered],
  ["in order, then repeated", [...numbered, "x9999", "x5", "y"]],
  ["in reverse", numbered.toReversed()],
  ["short, random and often repeated", Array.from({ length: 30_000 }, randomName)],
])("names that come %s keep their first numbers", (_, names) => {
  const table = new NameTable();
  const reference = new Map([...new Set(names)].map((name, index) => [name, index]));
  const expected = names.map((name) => reference.get(name));
  expect(names.map((name) => table.internText(name))).toEqual(expected);
  expect(names.map((name) => table.findText(name))).toEqual(expected);
  expect(names.filter((name) => table.findText(`${name}!`) !== -1)).toEqual([]);
  expect(table.texts()).toEqual([...reference.keys()]);
});
