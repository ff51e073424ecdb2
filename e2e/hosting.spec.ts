import { expect } from "@playwright/test";
import { computeEnergy, HYDROGEN, HYDROGEN_ENERGY, link, test } from "./fixtures.ts";

test("on a plain host the service worker isolates the page, and serves it when the host is gone", async ({
  page,
  plainHost,
}) => {
  await page.goto(plainHost.url + link(HYDROGEN));
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
  await expect(page.locator(".plot")).toBeAttached();
  await expect(page.locator("canvas")).toBeVisible();
  plainHost.stop();
  await page.reload();
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
});

test.describe("without a service worker", () => {
  test.use({ serviceWorkers: "block" });

  test("there is no shared memory, and one thread does everything", async ({ page, plainHost }) => {
    await page.goto(plainHost.url + link(HYDROGEN));
    expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
    await expect(page.getByText("CPU, 1 thread")).toBeVisible();
    await expect(page.getByText("Grid by WebAssembly")).toBeVisible();
  });
});
