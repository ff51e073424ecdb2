// npm runs this before it packs, and when it installs from a git address. Our own installs skip it, since they build what they need.
import { execSync } from "node:child_process";

if (!process.env.RESOLVENT_INSTALLING) execSync("npm run build", { stdio: ["ignore", process.stderr, "inherit"] });
