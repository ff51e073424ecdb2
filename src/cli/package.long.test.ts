// Installs the package outside the checkout. The git address gives what has been committed.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { scratchFolder, served } from "../testing/command.ts";
import { expectClose } from "../testing/numbers.ts";

const root = fileURLToPath(new URL("../..", import.meta.url));
const { folder, save } = scratchFolder();
const call = (cwd, program, ...words) => execFileSync(program, words, { cwd, encoding: "utf8", stdio: "pipe" }).trim();
// Szabo and Ostlund, Modern Quantum Chemistry, give -1.1373.
const job = { molecule: { xyz: "H 0 0 0\nH 0 0 1.4", units: "bohr" }, basis: "STO-3G", method: { name: "fci" } };

const SOURCES = {
  archive: () => join(folder, call(root, "npm", "pack", "--silent", "--pack-destination", folder).split("\n").at(-1)),
  repository: () => `git+${pathToFileURL(root)}`,
};

test.each(Object.keys(SOURCES))(
  "from the %s, the command, the library, its types and the page work",
  async (source) => {
    const project = join(folder, source);
    save(`${source}/package.json`, { type: "module", private: true });
    call(project, "npm", "install", "--no-audit", "--no-fund", SOURCES[source]());
    const command = join(project, "node_modules/.bin/resolvent");
    expectClose(
      JSON.parse(call(project, command, "run", save(`${source}/job.json`, job), "--json")).energy,
      -1.1373,
      1e-4,
    );

    const lines = [
      'import { type Job, run } from "resolvent";',
      `const job: Job = ${JSON.stringify(job)};`,
      "const energy: number = (await run(job)).energy;",
      "// @ts-expect-error A basis is no number.",
      "export const wrong: Job = { ...job, basis: 3 };",
      "console.log(energy);",
    ];
    save(`${source}/use.ts`, lines.join("\n"));
    call(
      project,
      join(root, "node_modules/.bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "use.ts",
    );
    expectClose(Number(call(project, process.execPath, "use.js")), -1.1373, 1e-4);

    using server = await served(command);
    expect(await (await fetch(server.url)).text()).toContain("<title>Resolvent");
    expect((await (await fetch(`${server.url}job.schema.json`)).json()).title).toBe("A Resolvent job");
  },
);
