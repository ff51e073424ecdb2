import { expect } from "@playwright/test";
import {
  computeEnergy,
  expectAccessible,
  HYDROGEN,
  HYDROGEN_ENERGY,
  jobOnPage,
  link,
  press,
  test,
  WATER,
} from "./fixtures.ts";

const row = (page, number) => page.locator(`#orbital-${number - 1}`);
const summary = (page) => page.locator(".space-summary");

test("look, choose by pointer and by key, and run: both orbitals of H2 give full CI", async ({ page }) => {
  await page.goto(link({ ...HYDROGEN, method: { name: "hf" } }));
  await press(page, "Show the orbitals");
  await expect(summary(page)).toContainText("No orbital is active yet");
  await expect(page.locator(".thumbnail img")).toHaveCount(2);
  await expect(row(page, 1)).toContainText("H s 100%");
  await row(page, 1).getByTitle("Make active").click();
  await expect(summary(page)).toContainText("2 electrons in 1 orbital");
  const ladder = page.getByRole("listbox", { name: "Orbitals" });
  await ladder.press("ArrowUp");
  await ladder.press("a");
  await expect(summary(page)).toContainText("2 electrons in 2 orbitals4 determinants");
  await ladder.press("i");
  await expect(summary(page)).toContainText("Too few electrons");
  await ladder.press(" ");
  expect(await jobOnPage(page)).toMatchObject({ method: { name: "casscf" }, active: { indices: [1, 2] } });
  await expect(page.getByRole("button", { name: "Run" })).toHaveCount(1);
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
});

test("suggestions are shown before they are used, and can be edited", async ({ page }) => {
  await page.goto(link(WATER));
  await press(page, "Look at the orbitals and choose");
  await page.getByText("Suggest a space").click();
  await page.getByLabel("AVAS: span").fill("O 2p, H 1s");
  await press(page, "Preview by AVAS");
  await expect(page.getByRole("button", { name: "Use suggestion" })).toBeVisible();
  await expectAccessible(page);
  expect(await jobOnPage(page)).toEqual(WATER);
  await press(page, "Use suggestion");
  expect((await jobOnPage(page)).active).toEqual({ avas: ["O 2p", "H 1s"] });
  await row(page, 5).getByTitle("Make inactive").click();
  const edited = (await jobOnPage(page)).active;
  expect(edited.avas).toEqual(["O 2p", "H 1s"]);
  expect(edited.indices).not.toContain(5);

  await page.getByLabel("MP2 natural occupations").fill("0.005, 1.995");
  await press(page, "Preview by occupations");
  // The two bonds and their antibonding partners, with (4 choose 2)² determinants.
  await expect(page.getByLabel("Start from")).toHaveValue("mp2");
  await expect(summary(page)).toContainText("4 electrons in 4 orbitals36 determinants");
  await press(page, "Discard");
  await expect(page.getByLabel("Start from")).toHaveValue("avas");
  expect((await jobOnPage(page)).active).toEqual(edited);

  await page.getByLabel("Start from").selectOption("localized");
  // A localised bond lies on one hydrogen, where a canonical orbital lies on both.
  await expect(page.getByRole("option", { name: /H2 s/ })).toHaveCount(2);
});

test("an idle orbital is marked, with a way to choose again", async ({ page }) => {
  await page.goto(link({ ...WATER, method: { name: "casscf" }, active: { indices: [3, 4, 5, 6, 7] } }));
  await computeEnergy(page);
  // In a minimal basis the out-of-plane lone pair has no partner.
  await expect(page.getByRole("option", { name: /b ?1.*idle/ })).toBeVisible();
  await expect(page.locator(".orbitals")).toContainText("may be a poor active space");
  await press(page, "Change the active space");
  await row(page, 5).getByTitle("Make inactive").click();
  await computeEnergy(page);
  await expect(page.getByText("CASSCF(4,4)")).toBeVisible();
  await expect(page.getByText("idle")).toHaveCount(0);
});

test("on a phone nothing overflows, and the theme is remembered", async ({ page }) => {
  await page.setViewportSize({ width: 375, height: 740 });
  await page.goto(link(WATER));
  await press(page, "Look at the orbitals and choose");
  await row(page, 5).getByTitle("Make active").click();
  await row(page, 6).getByTitle("Make active").click();
  await expect(page.getByRole("button", { name: "Run" })).toBeInViewport();
  await computeEnergy(page);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);
  await press(page, "Dark theme");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("data-theme", "dark");
});
