import { defineConfig } from "vitest/config";

// Slow tests are named *.long.test.ts and run only with `--mode long`.
export default defineConfig(({ mode }) => ({
  oxc: { target: "es2022" },
  test: {
    include: [mode === "long" ? "src/**/*.long.test.ts" : "src/**/*.test.{ts,tsx}"],
    exclude: mode === "long" ? [] : ["**/*.long.test.ts"],
    testTimeout: mode === "long" ? 3_600_000 : 180_000,
    hookTimeout: 120_000,
    // Each file starts a thread on every core. Short tests seldom keep them busy, so two such files run at once.
    maxWorkers: mode === "long" ? 1 : 2,
  },
}));
