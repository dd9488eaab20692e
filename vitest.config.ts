import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/unit/**/*.test.ts"],
    // Some tests change the current folder, which threads would share.
    pool: "forks",
    // Loading src/ and libclang once for each worker saves much of the run. A helper module is then evaluated once too,
    // so its hooks have to be in a function that each test file calls.
    isolate: false,
    globalSetup: "tests/unit/support/scratch.ts",
    testTimeout: 60_000,
    // The first run on a machine downloads libclang.
    hookTimeout: 300_000,
  },
});
