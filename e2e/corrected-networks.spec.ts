import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, link, test } from "./fixtures.ts";

const job = { molecule: { xyz: [0, 1.2, 2.4, 3.6].map((z) => `H 0 0 ${z}`).join("\n") }, basis: "STO-3G" };

test("perturbative DMRG shows its sums and its samples", { tag: "@long" }, async ({ page }) => {
  await page.goto(
    link({ ...job, method: { name: "p-dmrg", bondDimension: 4, exactDeterminants: 2, targetError: 1e-3 } }),
  );
  const energy = await computeEnergy(page);
  await expect(page.getByLabel("Perturbative DMRG")).toContainText(energy.toFixed(7).slice(1));
  await expect(page.getByLabel("Sampling", { exact: true })).toContainText("±");
  await expectAccessible(page, "main");
});

test("a Hilbert-space MPS shows its spectra beside those of full CI", { tag: "@long" }, async ({ page }) => {
  await page.goto(link({ ...job, method: { name: "hs-mps", bondDimension: 4, compare: true } }));
  await computeEnergy(page);
  const curve = page.getByLabel("Schmidt spectra", { exact: true }).locator(".line path").first();
  const truncated = await curve.getAttribute("d");
  await page.getByLabel("Show those of the exact full CI vector").check();
  await expect(curve).not.toHaveAttribute("d", truncated);
  await expect(page.getByLabel("Beside DMRG and truncated CI")).toContainText("CISD");
  await expectAccessible(page, "main");
});
