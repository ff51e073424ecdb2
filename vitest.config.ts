import { defineConfig } from "vitest/config";

// Slow tests are in files named *.long.test.ts, or have @long in their names. They run, with all others, in `--mode long`.
export default defineConfig(({ mode }) => ({
  oxc: { target: "es2022" },
  test: {
    include: ["src/**/*.test.{ts,tsx}"],
    ...(mode !== "long" && { testNamePattern: /^(?!.*@long)/ }),
    exclude: mode === "long" ? [] : ["**/*.long.test.ts"],
    testTimeout: mode === "long" ? 3_600_000 : 180_000,
    hookTimeout: 120_000,
    // Each file starts a thread on every core. Short tests seldom keep them busy, so two such files run at once.
    maxWorkers: mode === "long" ? 1 : 2,
  },
}));
