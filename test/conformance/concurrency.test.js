// Threads, background checks and workers change no bit of any answer.

import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { describe, expect, test } from "vitest";
import { answersOf } from "../support/agreement.js";
import { backends, kernels } from "../support/backends.js";
import { denseModel, hardCase, recast } from "../support/models.js";
import { randomFrom } from "../support/random.js";
import { widenedPoints, withLongRows } from "./long-rows.js";

const tolerance = { absolute: 1e-6, relative: 1e-9 };
const recipe = {
  seed: 4,
  numRows: 50_000,
  numCols: 30_000,
  lengthOf: (random) => random.below(12),
  entries: "doubles",
  values: "doubles",
  tolerance,
};
const large = hardCase({ ...recipe, breaks: 0.01 });
const feasible = hardCase({ ...recipe, breaks: 0 });
const solution = { x: large.x, rowDual: large.y };

describe.each(kernels.filter(({ threads }) => threads === 2))("$title", (target) => {
  test("gives the same bits as one thread, call after call", async () => {
    const expected = answersOf(target.checker(large.model, { threads: 1 }), large);
    const checker = target.checker(large.model);
    // WASM's helpers start in the background, and join the later calls.
    for (let round = 0; round < 4; round++) {
      expect(answersOf(checker, large)).toEqual(expected);
      await sleep(60);
    }
    checker.dispose();
  });

  test.each([12, 200])("gives the same bits as one thread on columns, with rows of up to %d entries", (most) => {
    const { model, x, y } = hardCase({
      ...recipe,
      // The longer rows get four copies of their running sums.
      numRows: most > 100 ? 7e3 : 5e4,
      numCols: 6e3,
      lengthOf: (random) => random.below(most),
      breaks: 0.01,
    });
    const columns = recast(model, "csc", most > 100 ? undefined : randomFrom(1));
    const [one, ...more] = [1, 2, 5].map((threads) =>
      target.check(columns, { x, rowDual: y }, { threads, worst: 200 }),
    );
    expect(one.tests.rows.failed).toBe(target.checker(model).check(x).tests.rows.failed);
    expect(more).toEqual([one, one]);
  });

  test("finds a single bad value wherever it is", async () => {
    const checker = target.checker(feasible.model);
    checker.isFeasible(feasible.x);
    await sleep(200);
    const points = Array.from({ length: 16 }, (_, p) => (p % 2 ? feasible.x.with(p * 1999, NaN) : feasible.x));
    const expected = points.map((_, p) => 1 - (p % 2));
    expect(points.map((point) => Number(checker.isFeasible(point)))).toEqual(expected);
    checker.dispose();
    const eightAtOnce = target.checker(withLongRows(feasible.model));
    expect([...eightAtOnce.areFeasible(widenedPoints(points))]).toEqual(expected);
    eightAtOnce.dispose();
  });
});

describe.each(backends)("checkAsync on $title", (target) => {
  const small = denseModel([[0, [1, 1], 1]]);

  test("rejects bad input and an aborted signal, and carries on", async () => {
    const checker = target.checker(small);
    await expect(checker.checkAsync({ x: [1] })).rejects.toMatchObject({ code: "invalid-solution" });
    await expect(checker.checkAsync([0, 0], { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
    expect((await checker.checkAsync([0, 1], { signal: new AbortController().signal })).verdict).toBe("feasible");
  });

  test("stops when aborted or disposed of part way", async () => {
    const checker = target.checker(large.model);
    const controller = new AbortController();
    const [aborted, running, queued] = [{ signal: controller.signal }, {}, {}].map((options) =>
      checker.checkAsync(solution, options).catch((error) => error),
    );
    await new Promise(setImmediate);
    controller.abort();
    expect((await aborted).name).toBe("AbortError");
    await sleep(1);
    checker.dispose();
    expect([(await running).code, (await queued).code]).toEqual(["disposed", "disposed"]);
  });
});

describe.each(backends.slice(1))("on $title", (target) => {
  test("overlapping checks each judge the point as it was, while other calls run between", async () => {
    const points = [0, 1, 2].map((k) => large.x.map((value) => value + k));
    const reference = target.checker(large.model);
    const expected = points.map((x) => reference.check({ ...solution, x }));
    const checker = target.checker(large.model);
    const pending = points.map((point) => checker.checkAsync({ ...solution, x: Object.assign(checker.point, point) }));
    checker.point.fill(NaN);
    const between = [];
    const timer = setInterval(() => between.push(checker.check(points[1]).tests.rows), 0);
    expect(await Promise.all(pending)).toEqual(expected);
    clearInterval(timer);
    expect(between.length).toBeGreaterThan(0);
    for (const rows of between) expect(rows).toEqual(expected[1].tests.rows);
  });

  test("several workers check at once, and may be ended mid-check", async () => {
    const workerData = { model: large.model, solution, options: { backend: target.backend, threads: 2 } };
    const workers = [0, 1, 2].map(
      () => new Worker(new URL("../support/checking-worker.js", import.meta.url), { workerData }),
    );
    const reports = await Promise.all(workers.map(async (worker) => (await once(worker, "message"))[0]));
    await Promise.all(workers.map((worker) => worker.terminate()));
    expect(reports).toEqual(Array(3).fill(target.checker(large.model).check(solution)));
  });
});
