import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** From top to bottom. A layer may import only those after it. */
const LAYERS = ["app", "cli", "index.ts", "jobs", "methods", "formats", "manybody", "chemistry", "math", "compute"];
const ENGINE = LAYERS.slice(2).map((layer) => (layer.endsWith(".ts") ? `src/${layer}` : `src/${layer}/**/*.ts`));
const TESTS = ["**/*.test.{ts,tsx}", "src/testing/**", "e2e/**"];
const HOST_MODULES = {
  regex: "^(node:|react|three|zustand|plotly|comlink)",
  message: "The engine knows neither Node nor the page.",
};

const layerRules = LAYERS.slice(1).map((layer, index) => {
  const above = LAYERS.slice(0, index + 1);
  const folders = above.filter((name) => name !== "index.ts").join("|");
  const depthToSource = "^(\\.\\./)+";
  const patterns = [
    {
      regex: `${depthToSource}(${folders})/|^\\./(${folders})/`,
      message: `${layer} may import only the layers below it.`,
    },
  ];
  if (above.includes("index.ts"))
    patterns.push({ regex: `${depthToSource}index\\.ts$`, message: "Import the module itself." });
  return {
    files: [layer.endsWith(".ts") ? `src/${layer}` : `src/${layer}/**`],
    ignores: TESTS,
    rules: {
      "no-restricted-imports": ["error", { patterns: layer === "cli" ? patterns : [...patterns, HOST_MODULES] }],
    },
  };
});

export default defineConfig(
  { ignores: ["dist", "**/generated", "test-results", "playwright-report"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreUsingDeclarations: true }],
    },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    ignores: [...TESTS, "**/*.as.ts"],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": "error",
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/await-thenable": "error",
      // Without the await, `using` would free a scope while the returned promise still needs it.
      "@typescript-eslint/return-await": ["error", "error-handling-correctness-only"],
    },
  },
  // AssemblyScript's == is already strict, and its types are checked by its own compiler.
  { files: ["**/*.as.ts"], rules: { eqeqeq: "off" } },
  { files: ["src/app/**"], extends: [reactHooks.configs.flat.recommended] },
  {
    files: ENGINE,
    ignores: [...TESTS, "src/compute/platform.ts"],
    rules: {
      "no-restricted-globals": [
        "error",
        "window",
        "document",
        "navigator",
        "process",
        "fetch",
        "Buffer",
        "Worker",
        "self",
      ],
    },
  },
  layerRules,
);
