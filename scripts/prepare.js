// Installs whatever is missing and compiles the kernels. With --browser it also makes sure of a Chromium.
import { execSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { findChromium } from "./find-chromium.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const env = { ...process.env, RESOLVENT_INSTALLING: "1" };
const shell = (command) => execSync(command, { cwd: root, env, stdio: "inherit" });

function installPackages() {
  const stampFile = join(root, "node_modules/.lockfile-hash");
  const hash = () =>
    createHash("sha256")
      .update(readFileSync(join(root, "package-lock.json")))
      .digest("hex");
  if (existsSync(stampFile) && readFileSync(stampFile, "utf8") === hash()) return;
  shell("npm install --include=dev --no-audit --no-fund");
  writeFileSync(stampFile, hash());
}

function installChromium() {
  if (findChromium()) return;
  if (process.getuid?.() === 0 && existsSync("/etc/debian_version")) {
    shell("apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium");
  } else shell("npx playwright install chromium");
}

installPackages();
if (process.argv.includes("--browser")) installChromium();
await import("./build-kernels.js");
