import Benchmark from "benchmark";

/** About how long one side runs before the next has its turn. */
export const TURN_SECONDS = 0.06;

export function median(values) {
  return values.toSorted((a, b) => a - b)[(values.length - 1) >> 1];
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** A timer for `run`: each call gives the median seconds of a few samples. `run` must return something truthy. */
export function timer(run) {
  const benchmark = new Benchmark(
    () => {
      if (!run()) throw new Error("a timed call gave the wrong answer");
    },
    { minSamples: 3, minTime: TURN_SECONDS / 4, maxTime: 0, async: false },
  );
  return () => {
    benchmark.run();
    if (benchmark.error) throw benchmark.error;
    return median(benchmark.stats.sample);
  };
}

/** For calls too long to repeat within a turn. */
export function timeOnce(run) {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

/** Lets the timers take turns, and gives each one's median in seconds. */
export async function takeTurns(timers, rounds) {
  const times = Object.fromEntries(Object.keys(timers).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, time] of Object.entries(timers)) times[name].push(await time());
  }
  return Object.fromEntries(Object.entries(times).map(([name, values]) => [name, median(values)]));
}
