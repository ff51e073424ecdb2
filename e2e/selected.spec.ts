import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, finalEnergy, link, press, pressRun, test, WATER } from "./fixtures.ts";

const method = { name: "shci", epsilon1: 0.004, perturbation: "stochastic", draws: 40 };
const job = (more) => ({ ...WATER, basis: "6-31G", states: { irrep: "A1" }, method: { ...method, ...more } });

async function estimateOn(page) {
  const text = await page.getByRole("region", { name: "Sampling" }).locator("header").innerText();
  const [, error, samples] = /± ([\d.]+)\s+hartree from (\d+) samples/.exec(text);
  return { error: Number(error), samples: Number(samples) };
}

test("SHCI shows its error bar and its extrapolation, and goes on to a smaller error", async ({ page }) => {
  await page.goto(link(job({ targetError: 0.001, extrapolate: true })));
  const first = await computeEnergy(page);
  const before = await estimateOn(page);
  await expect(page.getByRole("region", { name: "Extrapolation" })).toContainText("±");
  await expectAccessible(page, "main");

  await page.getByLabel("Extrapolate").uncheck();
  await computeEnergy(page);
  await press(page, "Continue to half the error");
  await expect.poll(async () => (await estimateOn(page).catch(() => before)).samples).toBeGreaterThan(before.samples);
  expect(Math.abs((await finalEnergy(page)) - first)).toBeLessThan(3 * before.error);
  expect((await estimateOn(page)).error).toBeLessThan(0.55 * before.error);
});

test("the error bar shrinks as samples stream, and a cancelled run goes on from them @long", async ({ page }) => {
  await page.goto(link(job({ targetError: 1e-9, maxSamples: 100_000 })));
  await pressRun(page);
  const early = await estimateOn(page);
  await expect
    .poll(async () => (await estimateOn(page)).samples, { timeout: 60_000 })
    .toBeGreaterThan(600 + 9 * early.samples);
  await press(page, "Cancel");
  const stopped = await estimateOn(page);
  expect(stopped.error).toBeLessThan(early.error);
  await press(page, "Continue");
  await expect.poll(async () => (await estimateOn(page)).samples, { timeout: 60_000 }).toBeGreaterThan(stopped.samples);
  await press(page, "Cancel");
});
