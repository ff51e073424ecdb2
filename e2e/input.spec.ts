import { expect } from "@playwright/test";
import {
  computeEnergy,
  HYDROGEN,
  HYDROGEN_ENERGY,
  jobOnPage,
  link,
  pressRun,
  test,
  totalEnergy,
  WATER,
} from "./fixtures.ts";

test("a model space can be typed into the form of the series", async ({ page }) => {
  await page.goto(link({ ...WATER, method: { name: "series" } }));
  await page.getByLabel("Model space").fill('["222220", "222202"]');
  await page.getByLabel("Orbitals from occupation").fill("A1 6");
  expect((await jobOnPage(page)).method).toEqual({
    name: "series",
    modelSpace: ["222220", "222202"],
    orbitalsFrom: { occupation: { A1: 6 } },
  });
});

test("editing marks the result as stale, and keeps keys that have no control", async ({ page }) => {
  await page.goto(link({ ...HYDROGEN, scf: { occupation: { Ag: 2 } } }));
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
  await page.getByLabel("Method").selectOption("hf");
  await expect(page.getByText("Out of date")).toBeVisible();
  await page.getByText("Accuracy and back end").click();
  await page.getByLabel("Cholesky").pressSequentially("1e-8");
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.hf, 4);
  await page.getByText("Job as JSON").click();
  expect(JSON.parse(await page.getByLabel("The same job").inputValue())).toEqual({
    ...HYDROGEN,
    method: { name: "hf" },
    scf: { occupation: { Ag: 2 } },
    cholesky: 1e-8,
  });
});

test("bad input gives the engine's message, as text, and stays in the form", async ({ page }) => {
  await page.goto(link(HYDROGEN));
  await computeEnergy(page);
  await page.getByLabel("Multiplicity").fill("2");
  await pressRun(page);
  await expect(page.getByRole("alert")).toContainText("must be odd; 2 was given");
  await expect(totalEnergy(page)).not.toHaveText(/\d/);
  await page.getByLabel("Geometry").fill("<b>H</b> 0 0 0");
  await expect(page.getByRole("alert")).toContainText('"<b>H</b>" is not an element');
  await expect(page.getByLabel("Geometry")).toHaveValue("<b>H</b> 0 0 0");
  await expect(page.getByLabel("Multiplicity")).toHaveValue("2");
});

test("malformed links give messages", async ({ page }) => {
  for (const [hash, message] of [
    ["#job=%7B%22molecule", "not valid JSON"],
    ["#job=%7", "wrongly encoded"],
    [link([1]), "must be a JSON object"],
    [link({ molecule: 5, basis: [], method: null, active: "all" }), 'In "molecule"'],
  ]) {
    await page.goto(hash);
    await expect(page.getByRole("alert")).toContainText(message);
  }
});
