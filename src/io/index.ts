export type { ModelOptions, Progress, SolutionOptions } from "./options.js";
export { parseModel, parseSolution, readModel, readSolution } from "./read.js";
