import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/unit/**/*.test.ts"],
    // Some tests change the current folder, which threads would share.
    pool: "forks",
    testTimeout: 60_000,
    // The first run on a machine downloads libclang.
    hookTimeout: 300_000,
  },
});
