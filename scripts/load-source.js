import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

/** Imports one of the project's TypeScript modules, by its path from the root. */
export async function loadSource(path) {
  const file = fileURLToPath(new URL(`../${path}`, import.meta.url));
  return (await runnerImport(file, { configFile: false, oxc: { target: "es2022" } })).module;
}
