import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built package as Node loads it, workers and addon included.
    server: { deps: { external: [/\/dist\//] } },
  },
});
