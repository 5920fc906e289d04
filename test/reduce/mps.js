import { mpsChunks } from "../../dist/io/write-mps.js";

export const textOf = (model) => [...mpsChunks(model)].join("");

/** The problem that a model states, without its names, and with zeros of one sign. */
export function numbersOf({ rowNames, colNames, warnings, sos, ...fields }) {
  const unsigned = (value) => (value instanceof Float64Array ? value.map((each) => each + 0) : value);
  return {
    ...Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, unsigned(value)])),
    sos: sos?.map(({ name, ...set }) => set),
  };
}

/** The optimum that `highs` finds for MPS text, or undefined. */
export function optimumOf(highs, data) {
  const solver = highs.createModel({ format: "mps", data });
  try {
    solver.options.set("output_flag", false);
    const { modelStatus } = solver.run();
    return modelStatus === highs.constants.modelStatus.optimal ? solver.getObjectiveValue() : undefined;
  } finally {
    solver.dispose();
  }
}
