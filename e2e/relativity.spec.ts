import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, jobOnPage, link, press, test } from "./fixtures.ts";

const CARBON = {
  molecule: { xyz: "C 0 0 0" },
  basis: "STO-3G",
  active: { electrons: 2, orbitals: 3 },
  states: { count: 15 },
  method: { name: "casci" },
};

test("four components chosen in the form split carbon's lowest term, and a pair is shown as its density", async ({
  page,
}) => {
  await page.goto(link(CARBON));
  await page.getByLabel("Relativity").selectOption("interaction breit");
  expect((await jobOnPage(page)).relativity).toEqual({ interaction: "breit" });
  await computeEnergy(page);
  const momenta = page.getByLabel("Table of levels").locator("td:nth-child(2)");
  await expect(momenta).toHaveText(["0", "1", "2", "2", "0"]);
  await expect(page.getByLabel("The lowest levels, magnified")).toContainText("J = 1");
  await expect(page.getByText(/Density of pair/)).toBeVisible();
});

test("a method that cannot use spinors says so, and takes scalar relativity @long", async ({ page }) => {
  await page.goto(link({ ...CARBON, relativity: {} }));
  await computeEnergy(page);
  await expectAccessible(page);
  await page.getByLabel("Method").selectOption("casscf");
  await expect(page.getByRole("alert")).toContainText("cannot use spinors");
  await page.getByLabel("Relativity").selectOption("scalar x2c");
  await expect(page.getByRole("alert")).toBeHidden();
});

test("an FCIDUMP file over spinors opens, and full CI solves it @long", async ({ page }) => {
  await page.goto(link(CARBON));
  const text = "&FCI NORB=2,NELEC=1,ITGENERAL=1 /\n0.3 0.4 1 2 0 0\n-1.0 0.0 0 0 0 0\n";
  await page
    .locator("input[type=file]")
    .first()
    .setInputFiles({ name: "FCIDUMP", mimeType: "text/plain", buffer: Buffer.from(text) });
  await expect.poll(async () => (await jobOnPage(page)).fcidump).toEqual({ text });
  expect(await computeEnergy(page)).toBeCloseTo(-1.5, 8);
  await expect(page.locator("main")).not.toContainText("NaN");
});

test("in slow light, carbon's levels leave Landé's rule @long", async ({ page }) => {
  await page.goto("#lessons/slow-light");
  const ratio = page.getByRole("status", { name: "Third over second" });
  await expect(ratio).toHaveText(/^(2\.99|3\.00)$/);
  await page.getByRole("radio", { name: "About two" }).check();
  await press(page, "Test it");
  await expect(ratio).toHaveText(/^1\.9/, { timeout: 60_000 });
  await expectAccessible(page, "main");
});
