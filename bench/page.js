// Measures the built site in headless Chromium.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { chromium } from "@playwright/test";
import { preview } from "vite";
import { findChromium } from "../scripts/find-chromium.js";
import { median } from "./programs.js";

/** About the time that a person takes to find the button, in which the page loads its lazy parts. */
const READING_MILLISECONDS = 3000;

/** The scripts that index.html itself asks for. Nothing else holds up the first paint. */
function firstPaintBytes() {
  const scripts = [...readFileSync("dist/site/index.html", "utf8").matchAll(/(?:src|href)="\.\/([^"]+\.js)"/g)];
  return scripts.reduce((total, [, file]) => total + gzipSync(readFileSync(`dist/site/${file}`)).length, 0);
}

/** From the press on Run until the energy shows, with the longest task on the main thread in that time. */
function runAndWatch(button) {
  return new Promise((resolve) => {
    const stalls = [0];
    new PerformanceObserver((list) => stalls.push(...list.getEntries().map(({ duration }) => duration))).observe({
      type: "longtask",
    });
    const start = performance.now();
    button.click();
    const timer = setInterval(() => {
      if (!/\d/.test(document.getElementById("total-energy").textContent)) return;
      clearInterval(timer);
      resolve({ seconds: (performance.now() - start) / 1000, stall: Math.max(...stalls) });
    }, 20);
  });
}

async function orbitalMilliseconds(page) {
  const durations = () => page.evaluate(() => performance.getEntriesByName("orbital").map(({ duration }) => duration));
  await page.waitForTimeout(READING_MILLISECONDS);
  const before = (await durations()).length;
  for (let step = 1; step <= 7; step++) {
    await page.getByRole("listbox", { name: "Orbitals" }).press("ArrowDown");
    await page.waitForFunction((count) => performance.getEntriesByName("orbital").length >= count, before + step);
    await page.waitForTimeout(500);
  }
  return median((await durations()).slice(before));
}

/** Gives `measure` a browser, and the address of the built site. */
export async function withSite(measure) {
  const server = await preview({ logLevel: "silent", preview: { port: 0 } });
  const browser = await chromium.launch({ executablePath: findChromium(), args: ["--enable-unsafe-webgpu"] });
  try {
    return await measure(browser, server.resolvedUrls.local[0]);
  } finally {
    await browser.close();
    await server.close();
  }
}

export async function measurePage(browser, address, job, repeats) {
  const runs = [];
  for (let repeat = 0; repeat < repeats; repeat++) {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(`${address}#job=${encodeURIComponent(JSON.stringify(job))}`);
    await page.waitForTimeout(READING_MILLISECONDS);
    const run = await page.getByRole("button", { name: "Run" }).evaluate(runAndWatch, undefined, { timeout: 0 });
    runs.push({ ...run, orbital: await orbitalMilliseconds(page) });
    await page.context().close();
  }
  const [seconds, stall, orbital] = ["seconds", "stall", "orbital"].map((key) => runs.map((run) => run[key]));
  return {
    seconds: median(seconds),
    stall: Math.max(...stall),
    orbital: median(orbital),
    firstPaintBytes: firstPaintBytes(),
  };
}
