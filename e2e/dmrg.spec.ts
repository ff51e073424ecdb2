import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, jobOnPage, link, press, test } from "./fixtures.ts";

test("a DMRG result shows its chain, and the diagram chooses the orbital on view", async ({ page }) => {
  const xyz = [0, 0.8, 2.4, 3.2, 4.8, 5.6].map((z) => `H 0 0 ${z}`).join("\n");
  const job = { molecule: { xyz }, basis: "STO-3G" };
  await page.goto(link({ ...job, method: { name: "fci" } }));
  const exact = await computeEnergy(page);
  await page.goto(
    link({ ...job, method: { name: "dmrg", orbitals: "localized", bondDimension: 8, extrapolate: true } }),
  );
  await page.reload();
  const error = (await computeEnergy(page)) - exact;
  expect(error).toBeGreaterThan(0);
  expect(error).toBeLessThan(1e-3);
  await expect(page.getByLabel("Extrapolation")).toContainText("±");
  await page.getByRole("button", { name: /^Orbital 5, entropy/ }).press("Enter");
  await expect(page.getByRole("listbox", { name: "Orbitals" }).getByRole("option", { selected: true })).toContainText(
    /^5/,
  );
  await expectAccessible(page, "main");
});

test("entropies suggest the three σ valence orbitals of stretched LiH, and neither its core nor its π orbitals", async ({
  page,
}) => {
  await page.goto(link({ molecule: { xyz: "Li 0 0 0\nH 0 0 3.2" }, basis: "STO-3G", method: { name: "casscf" } }));
  await press(page, "Look at the orbitals and choose");
  await page.getByText("Suggest a space").click();
  await press(page, "Preview by entropy");
  await press(page, "Use suggestion");
  expect((await jobOnPage(page)).active).toEqual({ start: "mp2", indices: [2, 3, 6] });
});
