import { cp, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { expect } from "@playwright/test";
import { stampServiceWorker } from "../scripts/list-release.js";
import { computeEnergy, HYDROGEN, HYDROGEN_ENERGY, link, pressRun, test } from "./fixtures.ts";
import { downloaded, openDialog, scanCard, scanEnds, HYDROGEN_SCAN } from "./scanning.ts";

const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

async function copyIsWhole(page) {
  await expect(await openDialog(page, "History")).toContainText("Ready to work offline", { timeout: 60_000 });
  await page.keyboard.press("Escape");
}

test("after one visit, parts and basis sets that were never used work without the host", async ({
  page,
  plainHost,
}) => {
  await page.goto(plainHost.url);
  await copyIsWhole(page);
  plainHost.stop();
  await page.goto("about:blank");
  await page.goto(plainHost.url + link(HYDROGEN_SCAN));
  await pressRun(page);
  await scanEnds(page);
  await expect(scanCard(page).locator(".scatterlayer .point")).toHaveCount(9);
  const molden = (await openDialog(page, "Export")).getByRole("button", { name: /^Molden/ });
  expect(await downloaded(page, molden)).toContain("[MO]");
});

test(
  "an update leaves open tabs on their own release, then takes over whole",
  { tag: "@long" },
  async ({ page, context }) => {
    const site = await mkdtemp(join(tmpdir(), "resolvent-site-"));
    await cp(new URL("../dist/site/", import.meta.url), site, { recursive: true });
    const server = createServer(async (request, response) => {
      const file = request.url.slice(1) || "index.html";
      const body = await readFile(join(site, file)).catch(() => undefined);
      response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(file)] ?? "application/json" }).end(body);
    });
    await new Promise((resolve) => server.listen(0, "localhost", resolve));
    const url = `http://localhost:${server.address().port}/`;
    try {
      await page.goto(url + link(HYDROGEN));
      await copyIsWhole(page);
      const [oldCache] = await page.evaluate(() => caches.keys());

      const html = await readFile(join(site, "index.html"), "utf8");
      await writeFile(join(site, "index.html"), html.replace("<title>Resolvent", "<title>Next"));
      await rm(join(site, "basis"), { recursive: true });
      stampServiceWorker(site);
      await page.evaluate(async () => void (await (await navigator.serviceWorker.ready).update()));
      await expect
        .poll(() => page.evaluate(async () => (await navigator.serviceWorker.ready).waiting !== null))
        .toBe(true);

      const other = await context.newPage();
      await other.goto(url);
      await expect(other.getByRole("button", { name: "Run" })).toBeVisible();
      await expect(other).toHaveTitle("Resolvent");
      await other.close();
      // The host has no basis sets now, so this one comes from the old release's copy.
      expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);

      // Without a job to inspect, the next release does not ask for the basis sets that it lacks.
      await page.goto(url + link({}));
      await page.reload();
      await expect(page).toHaveTitle("Next");
      expect(await page.evaluate(() => caches.keys())).not.toContain(oldCache);
    } finally {
      server.close().closeAllConnections();
      await rm(site, { recursive: true });
    }
  },
);
