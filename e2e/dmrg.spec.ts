import { expect } from "@playwright/test";
import { computeEnergy, expectAccessible, finalEnergy, jobOnPage, link, press, pressRun, test } from "./fixtures.ts";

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

  const saving = page.waitForEvent("download");
  await press(page, "Save the state");
  const file = await (await saving).path();
  await page.reload();
  await press(page, "Continue at 16");
  await expect(page.getByRole("button", { name: "Continue at 32" })).toBeVisible();
  await expect(page.getByText("went on from a saved state of bond dimension 8")).toBeVisible();
  expect((await finalEnergy(page)) - exact).toBeLessThan(error / 5);
  await page.getByLabel("Count").fill("2");
  await page.getByLabel("Saved state").setInputFiles(file);
  await expect(page.getByRole("alert")).toContainText("another choice of states");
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

test("DMRG goes on after a reload in the middle of its sweeps @long", async ({ page }) => {
  const xyz = Array.from({ length: 14 }, (_, atom) => `H 0 0 ${atom}`).join("\n");
  await page.goto(link({ molecule: { xyz }, basis: "STO-3G", method: { name: "dmrg", bondDimension: 150 } }));
  await pressRun(page);
  const keptStates = async () => {
    const opened = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    if (!(await indexedDB.databases()).some(({ name }) => name === "resolvent.states")) return [];
    const database = await opened(indexedDB.open("resolvent.states"));
    const states = await opened(database.transaction("states").objectStore("states").getAll());
    return states.map(({ isFinal }) => isFinal);
  };
  await expect.poll(() => page.evaluate(keptStates), { intervals: [200], timeout: 60_000 }).toEqual([false]);
  await page.reload();
  await computeEnergy(page);
  await expect(page.getByText("went on from a saved state")).toBeVisible();
});

test("a tree is drawn with its bonds, and can be taken into the job", async ({ page }) => {
  const xyz = [0, 0.8, 2.4, 3.2, 4.8, 5.6].map((z) => `H 0 0 ${z}`).join("\n");
  const method = { name: "t3ns", orbitals: "localized", bondDimension: 8 };
  await page.goto(link({ molecule: { xyz }, basis: "STO-3G", method }));
  await computeEnergy(page);
  const drawing = page.getByRole("group", { name: /^The tree/ });
  await expect(drawing.locator(".bond text")).toHaveText(["3", "8", "3", "8", "8", "3"]);
  await drawing.getByRole("button", { name: /^Orbital 5, entropy/ }).click();
  await expect(drawing.getByRole("button", { pressed: true })).toHaveText(/5$/);
  await press(page, "Edit this tree");
  expect((await jobOnPage(page)).method.tree).toMatch(/^\d \d \(\d \d\) \(\d \d\)$/);
});
