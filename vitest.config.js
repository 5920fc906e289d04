import { defineConfig } from "vitest/config";

/** The platform suites need the packages that .ci/run installs, so only `--mode platforms` runs them. */
export default defineConfig(({ mode }) => ({
  test: {
    ...(mode === "platforms"
      ? { include: ["test/platform/*.test.js"], fileParallelism: false }
      : { include: ["test/**/*.test.js"], exclude: ["test/platform/**"], maxWorkers: "100%" }),
    // Only a hang should ever meet these.
    testTimeout: 1_200_000,
    hookTimeout: 1_200_000,
    // Tests run the built package as Node loads it, workers and addon included.
    server: { deps: { external: [/\/dist\//] } },
  },
}));
