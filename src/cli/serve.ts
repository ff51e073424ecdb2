/** `resolvent serve`: the built page, for this computer alone. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { ResolventError } from "../compute/errors.ts";

/** Threads need shared memory, which a browser gives only to an isolated page. */
const HEADERS = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".txt": "text/plain; charset=utf-8",
  ".json": "application/json",
  ".webmanifest": "application/manifest+json",
  ".wasm": "application/wasm",
  ".svg": "image/svg+xml",
  ".png": "image/png",
  ".woff2": "font/woff2",
};

async function answer(site: string, { method, url = "/" }: IncomingMessage, response: ServerResponse): Promise<void> {
  if (method !== "GET" && method !== "HEAD") return void response.writeHead(405, { Allow: "GET, HEAD" }).end();
  try {
    const name = decodeURIComponent(url.replace(/[?#].*/, "")).replace(/\/$/, "/index.html");
    const file = join(site, name);
    if (!file.startsWith(site + sep)) throw new Error("The file lies outside the site.");
    const body = await readFile(file);
    response
      .writeHead(200, { ...HEADERS, "Content-Type": TYPES[extname(file)] ?? "application/octet-stream" })
      .end(body);
  } catch {
    response.writeHead(404, { "Content-Type": TYPES[".txt"] }).end("There is no such file.\n");
  }
}

/** Gives the page's address once it can be opened. Port 0 takes any that is free. */
export function serve(port: number): Promise<string> {
  const site = join(fileURLToPath(import.meta.url), "..", "..", "site");
  if (!existsSync(join(site, "index.html")))
    throw new ResolventError('The page has not been built. Run "npm run build".');
  const server = createServer((request, response) => void answer(site, request, response));
  return new Promise((resolve, reject) => {
    server.on("error", ({ code, message }: NodeJS.ErrnoException) =>
      reject(
        new ResolventError(
          `Port ${port} ${code === "EADDRINUSE" ? "is in use" : `cannot be opened (${message})`}. Choose another with --port.`,
        ),
      ),
    );
    server.listen(port, "127.0.0.1", () => resolve(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`));
  });
}
