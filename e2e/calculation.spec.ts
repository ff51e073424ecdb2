import { expect } from "@playwright/test";
import { PRESETS } from "../src/app/job/presets.ts";
import { previewJob } from "../src/jobs/plan.ts";
import {
  computeEnergy,
  finalEnergy,
  HYDROGEN,
  HYDROGEN_ENERGY,
  link,
  lobeShare,
  pressRun,
  test,
  totalEnergy,
} from "./fixtures.ts";

test("benzene: pick it, watch it converge, and turn a π orbital", async ({ page }) => {
  await page.goto(link(HYDROGEN));
  await page.getByLabel("Example").selectOption({ label: "Benzene: the π system" });
  await pressRun(page);
  await expect(page.locator(".plot .point").first()).toBeVisible({ timeout: 60_000 });
  expect(await totalEnergy(page).textContent()).not.toMatch(/\d/);
  // PySCF 2.14, with C at 1.396 Å and H at 2.479 Å from the centre.
  expect(Math.abs((await finalEnergy(page)) + 230.79428)).toBeLessThan(2e-5);
  await expect(page.getByText("Converged", { exact: true })).toBeVisible();
  await expect(page.locator("[role=option][data-role=active]")).toHaveCount(6);
  await expect(page.getByText(/Orbital 21 · b[23]g · active/)).toBeVisible();
  await expect(page.getByText("Grid by WebAssembly")).toBeVisible();
  await expect.poll(() => lobeShare(page)).toBeGreaterThan(0.02);

  const canvas = page.locator("canvas");
  await canvas.focus();
  const drag = () => canvas.dragTo(canvas, { sourcePosition: { x: 200, y: 200 }, targetPosition: { x: 260, y: 260 } });
  for (const turn of [() => canvas.press("ArrowLeft"), drag]) {
    const before = await canvas.screenshot();
    await turn();
    await expect.poll(async () => before.equals(await canvas.screenshot())).toBe(false);
  }
  await page.getByRole("listbox", { name: "Orbitals" }).press("ArrowUp");
  await expect(page.getByText("Orbital 22 ·")).toBeVisible();
});

test("every quick example converges", { tag: "@long" }, async ({ page }) => {
  await page.goto("");
  for (const { title } of PRESETS.filter(({ slow }) => !slow)) {
    await page.getByLabel("Example").selectOption({ label: title });
    await computeEnergy(page);
    await expect(page.getByText("Converged", { exact: true }), title).toBeVisible();
  }
});

test("the gallery opens every slow example as a sound job, and undoes that", { tag: "@long" }, async ({ page }) => {
  await page.goto(link(HYDROGEN));
  const slow = PRESETS.filter(({ slow }) => slow);
  for (const { title, job } of slow) {
    await page.getByRole("button", { name: "Gallery" }).click();
    await page.getByRole("dialog").getByText(title, { exact: true }).click();
    const counts = job.task?.coordinates?.map(({ points, values }) => points ?? values.length);
    const functions = (await previewJob(job)).system.basis.size;
    const expected = counts
      ? `for ${counts.reduce((all, count) => all * count)} points`
      : ` ${functions} ${job.model?.name === "vibrational" ? "modes" : "functions"}`;
    await expect(page.locator(".job-summary")).toContainText(expected);
  }
  for (let left = slow.length; left > 0; left--) await page.getByRole("button", { name: "Undo" }).click();
  await expect(page.getByLabel("Geometry")).toHaveValue(HYDROGEN.molecule.xyz);
});

test("with the GPU forced, WebGPU computes the energy and the grid", async ({ page }) => {
  await page.goto(link({ ...HYDROGEN, backend: "gpu" }));
  await pressRun(page);
  await expect(page.getByRole("alert").or(page.getByText("Grid by WebGPU"))).toBeVisible({ timeout: 90_000 });
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(await finalEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
  await expect(page.getByText(/GPU for [1-9]\d*% of products/)).toBeVisible();
  await page.getByRole("listbox", { name: "Orbitals" }).press("ArrowUp");
  await expect.poll(() => lobeShare(page)).toBeGreaterThan(0.01);
});

test("a cancelled job leaves no energy, and the next one runs", async ({ page }) => {
  await page.goto(link({ ...PRESETS[0].job, basis: "cc-pVTZ" }));
  await pressRun(page);
  await expect(page.getByText("Integrals", { exact: true })).toBeVisible();
  await page.getByRole("button", { name: "Cancel" }).click();
  await expect(page.getByText("Cancelled")).toBeVisible({ timeout: 1000 });
  await expect(totalEnergy(page)).not.toHaveText(/\d/);
  await page.goto(link(HYDROGEN));
  await pressRun(page);
  await expect(totalEnergy(page)).toHaveText(/^-1\.137/, { timeout: 10_000 });
});

test("a crashed engine gives a message and starts again", async ({ page }) => {
  const started = page.waitForEvent("worker");
  await page.goto("");
  await pressRun(page);
  await (await started).evaluate(() => void setTimeout(() => reportError(new Error("a planted fault"))));
  await expect(page.getByRole("alert")).toContainText("The engine stopped");
  await page.goto(link(HYDROGEN));
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
});

test("a solver that stops short is flagged", async ({ page }) => {
  await page.goto(link({ ...PRESETS[1].job, scf: { maxIterations: 2 } }));
  await computeEnergy(page);
  await expect(page.getByText("Not converged")).toBeVisible();
});
