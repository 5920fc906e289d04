export { FeastolError } from "./errors.js";
export { createBlockModel } from "./model/block.js";
export { createModel } from "./model/model.js";
