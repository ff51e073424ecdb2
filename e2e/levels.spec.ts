import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, HYDROGEN, link, press, pressRun, test } from "./fixtures.ts";

const HARMONIC = "Modes: 2\n0 1000 10\n1 1500 10\nForce_constants: 0\n";

test("a force field's file opens, and FEAST draws its window's levels and their contour", async ({ page }) => {
  await page.goto(link(HYDROGEN));
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles({ name: "two.inp", mimeType: "text/plain", buffer: Buffer.from(HARMONIC) });
  await expect(page.locator(".job-summary")).toContainText("2 modes");
  await page.getByLabel("Method").selectOption("dmrg-feast");
  await page.getByLabel("Window").fill("2700 3300");
  expect(await computeEnergy(page)).toBe(2750);
  await expect(page.getByRole("img", { name: "Stick spectrum of 2 levels" })).toContainText("2ν1");
  await press(page, "Mark level 1");
  await expect(page.getByRole("img", { name: "The contour in the complex plane" })).toContainText("ν2");
});

test("a computed force field becomes the job", { tag: "@long" }, async ({ page }) => {
  await page.goto(link({ ...HYDROGEN, method: { name: "hf" }, task: { name: "optimize", frequencies: true } }));
  await page.getByLabel("With an anharmonic force field").check();
  await pressRun(page);
  await press(page, "Find the anharmonic levels");
  await pressRun(page);
  await expect(page.getByRole("img", { name: "Stick spectrum of 4 levels" })).toBeVisible();
  await expectAccessible(page);
});
