import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { cubeIntegral } from "../src/testing/cubes.ts";
import { expectAccessible, lobeShare, press, test } from "./fixtures.ts";

const numberIn = async (locator) => Number((await locator.textContent()).replace("−", "-"));
const fragment = (page, name) => page.getByRole("group", { name: `Fragment ${name}` });

async function openGeometry(page, xyz) {
  await page.goto("./#interactions");
  await expect(page.getByText("Why do two molecules bind?")).toBeVisible();
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "dimer.xyz", mimeType: "text/plain", buffer: Buffer.from(xyz) });
  await expect(fragment(page, "B").getByLabel("Atoms", { exact: true })).not.toHaveValue("");
}

async function runToEnd(page, button = "Run") {
  await press(page, button);
  await expect(page.locator(".energy [role=status]")).toHaveText("Converged", { timeout: 90_000 });
}

test("an excited fragment gives terms, a series, maps that integrate, linked pairs and a cube file", async ({
  page,
}) => {
  await openGeometry(page, "H 0 0 0\nH 0 0 0.74\nHe 3 0 0.2");
  await page.getByLabel("Basis set").selectOption("cc-pVDZ");
  const first = fragment(page, "A");
  await first.getByText("add an active space").click();
  for (const name of ["Electrons", "Orbitals", "State"]) await first.getByLabel(name, { exact: true }).fill("2");
  await runToEnd(page);
  await expect(page.getByText(/has downward transitions/)).toBeVisible();
  await expect(page.getByRole("table", { name: "Terms" }).getByRole("row")).toHaveCount(9);
  await runToEnd(page, "Run the recursion");
  await expect(page.getByRole("img", { name: /through each of \d+ orders/ })).toBeVisible();

  await page.getByLabel("Unit").selectOption("mEh");
  await press(page, "Excited");
  await expect(page.getByText("Dispersion density of the dimer", { exact: true })).toBeVisible();
  const dispersion = await numberIn(
    page
      .getByRole("row", { name: /^Dispersion/ })
      .getByRole("cell")
      .nth(1),
  );
  expect((await numberIn(page.getByLabel("Sum over the grid"))) / dispersion).toBeCloseTo(1, 1);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save cube")]);
  expect((1000 * cubeIntegral(await readFile(await download.path(), "utf8"))) / dispersion).toBeCloseTo(1, 1);
  await press(page, "Excited − ground");
  await expect(page.getByRole("rowheader", { name: "Less binding" })).toBeVisible();
  await expect.poll(() => lobeShare(page)).toBeGreaterThan(1e-4);
  await expectAccessible(page);

  await page.getByRole("button", { name: /^A 1 with B 1/ }).click();
  await page.keyboard.press("ArrowDown");
  await expect(page.getByText("Orbital 2 of A in teal, and orbital 1 of B")).toBeVisible();
});

test("a click moves a molecule between the fragments", async ({ page }) => {
  await openGeometry(page, "He 0 0 -3\nNe 0 0 0\nHe 0 0 3");
  await expect(fragment(page, "B").getByLabel("Atoms", { exact: true })).toHaveValue("2, 3");
  await expect(async () => {
    await page.locator("canvas").click();
    await expect(fragment(page, "A").getByLabel("Atoms", { exact: true })).toHaveValue("1, 2", { timeout: 1000 });
  }).toPass();
  await fragment(page, "A").getByLabel("Charge").fill("1");
  await expect(page.locator(".job-summary")).toContainText("13 electrons");
  await fragment(page, "A").getByLabel("Atoms", { exact: true }).fill("1-3");
  await expect(page.getByRole("alert")).toContainText("names atom 3 twice");
});

test("a distance scan shows the C6 tail, and one of its points can be kept", async ({ page }) => {
  await openGeometry(page, "He 0 0 0\nHe 0 0 3");
  await runToEnd(page, "Scan the distance");
  // Time-dependent Hartree-Fock falls short of helium's exact 1.461, and this basis a little further.
  await expect(page.getByText(/−C₆\/R⁶, C₆ = 1\.[23]/)).toBeVisible();
  await page.getByLabel("Point of the scan").press("End");
  await expect(page.getByText("centres 7.80 Å apart")).toBeVisible();
  await press(page, "Keep only 7.80 Å");
  await expect(page.getByRole("button", { name: "Scan the distance" })).toBeVisible();
});
