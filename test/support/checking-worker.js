// Posts one report, and then checks in the background until it is ended.

import { parentPort, workerData } from "node:worker_threads";
import { createChecker } from "feastol";

const { model, solution, options } = workerData;
const checker = createChecker(model, options);
parentPort.postMessage(checker.check(solution));
while (true) await checker.checkAsync(solution);
