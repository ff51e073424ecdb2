import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

const WORKER = "service-worker.js";
const digest = (data) => createHash("sha256").update(data).digest("hex");

/** Tells the service worker of a built site which files make up the release, with their digests. */
export function stampServiceWorker(site) {
  const names = readdirSync(site, { recursive: true })
    .filter((name) => name !== WORKER && statSync(join(site, name)).isFile())
    .sort();
  const files = Object.fromEntries(
    names.map((name) => [name.replaceAll(sep, "/"), digest(readFileSync(join(site, name)))]),
  );
  const page = readFileSync(join(site, "index.html"), "utf8");
  const assets = page.match(/assets\/[^"]+/g);
  const release = { name: digest(JSON.stringify(files)).slice(0, 16), assets, files };
  const source = readFileSync(join(site, WORKER), "utf8");
  writeFileSync(
    join(site, WORKER),
    source.replace(/^const RELEASE = .*$/m, () => `const RELEASE = ${JSON.stringify(release)};`),
  );
}

/** The Vite plugin that does so after each build. */
export function listRelease() {
  return { name: "list-release", apply: "build", writeBundle: ({ dir }) => stampServiceWorker(dir) };
}
