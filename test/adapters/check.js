import { createChecker, FeastolError } from "feastol";
import { expect } from "vitest";

export const check = ({ model, solution }) => createChecker(model).check(solution);
export const codesOf = ({ model }) => (model.warnings ?? []).map(({ code }) => code);

export function expectRefusal(call, message) {
  expect(call).toThrow(FeastolError);
  expect(call).toThrow(message);
}

/** The model's rows and columns by name, as `[lower, upper]`. */
export function rangesOf({ model }) {
  return Object.fromEntries([
    ...model.rowNames.map((name, i) => [name, [model.rowLower[i], model.rowUpper[i]]]),
    ...model.colNames.map((name, j) => [name, [model.colLower[j], model.colUpper[j]]]),
  ]);
}
