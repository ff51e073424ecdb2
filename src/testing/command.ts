/** The built command, so `npm run build` comes first. */
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const COMMAND = fileURLToPath(new URL("../../dist/lib/cli.js", import.meta.url));

export const resolvent = (words, options = {}) =>
  spawnSync(process.execPath, [COMMAND, ...words], { encoding: "utf8", ...options });

/** A folder that lasts for one file of tests. */
export function scratchFolder(prefix = "resolvent-") {
  const folder = mkdtempSync(join(tmpdir(), prefix));
  afterAll(() => rmSync(folder, { recursive: true }));
  const save = (name, content) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
    return join(folder, name);
  };
  return { folder, save, read: (...names) => JSON.parse(readFileSync(join(folder, ...names), "utf8")) };
}

/** `resolvent serve` on a free port. */
export async function served(command = COMMAND) {
  const server = spawn(process.execPath, [command, "serve", "--port", "0"]);
  const [line] = await once(server.stdout, "data");
  return { url: /http:\S+/.exec(line)[0], [Symbol.dispose]: () => server.kill() };
}
