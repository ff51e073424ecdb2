import { randomBytes } from "node:crypto";
import { expect } from "@playwright/test";
import {
  computeEnergy,
  expectAccessible,
  finalEnergy,
  HYDROGEN,
  HYDROGEN_ENERGY,
  link,
  pressRun,
  test,
  totalEnergy,
} from "./fixtures.ts";
import { button, downloaded, HYDROGEN_SCAN, openDialog, plotted, scanEnds } from "./scanning.ts";

const method = (page) => page.getByLabel("Method", { exact: true });

async function savedJob(page) {
  const dialog = await openDialog(page, "Export");
  const job = JSON.parse(await downloaded(page, dialog.getByRole("button", { name: /^Job/ })));
  await page.keyboard.press("Escape");
  return job;
}

test("an edit and a result survive a reload, and two tabs share one history", async ({ page, context }) => {
  await page.goto(link(HYDROGEN));
  const energy = await computeEnergy(page);
  await method(page).selectOption("hf");
  expect(page.url()).not.toContain("#job");
  await page.reload();
  expect(await finalEnergy(page)).toBe(energy);
  await expect(method(page)).toHaveValue("hf");

  const other = await context.newPage();
  await other.goto("/");
  const list = await openDialog(other, "History");
  await list.getByRole("button", { name: /^Rename/ }).click();
  await list.getByLabel("Name").fill("<b>mine</b>");
  await other.keyboard.press("Enter");
  await list.getByRole("button", { name: /^<b>mine/ }).click();
  expect(await finalEnergy(other)).toBe(energy);
  await expect(other.getByText("Grid by")).toBeVisible();
  await other.close();

  await expect(method(page)).toHaveValue("hf");
  const dialog = await openDialog(page, "History");
  await expectAccessible(page, "dialog");
  await button(dialog, "Delete <b>mine</b>").click();
  await button(dialog, "Keep it").click();
  await button(dialog, "Delete <b>mine</b>").click();
  await button(dialog, "Delete for good").click();
  await expect(dialog.getByRole("listitem")).toHaveCount(0);
  await page.keyboard.press("Escape");
  await expect(button(page, "History")).toBeFocused();
  expect(await finalEnergy(page)).toBe(energy);

  await page.goto("about:blank");
  await page.goto(link({ ...HYDROGEN, method: { name: "mp2" } }));
  await expect(method(page)).toHaveValue("mp2");
  await expect(totalEnergy(page)).not.toHaveText(/\d/);
});

test("a long job is shared as a compressed link, and one too large is refused", async ({ page }) => {
  const titled = (title) => ({ ...HYDROGEN, molecule: { xyz: `2\n${title}\n${HYDROGEN.molecule.xyz}` } });
  const job = titled("H₂ à 1,4 Å ".repeat(200));
  await page.goto(link(job));
  const shared = await (await openDialog(page, "Share")).getByLabel("Link").inputValue();
  expect(shared).toMatch(/#job1z=[\w-]{50,500}$/);
  await expectAccessible(page, "dialog");
  await page.keyboard.press("Escape");
  await page.goto(link(titled(randomBytes(30_000).toString("base64"))));
  await expect(await openDialog(page, "Share")).toContainText("too large for a link");
  await page.keyboard.press("Escape");
  await page.goto(shared);
  expect(await savedJob(page)).toEqual(job);
  await page.goto(shared.slice(0, -30));
  await expect(page.getByRole("alert")).toContainText("cut short");
  await page.goto(shared.replace("#job1z", "#job2z"));
  await expect(page.getByRole("alert")).toContainText("later release");
});

test("a result is exported in each format, with its citations", async ({ page }) => {
  await page.goto(link(HYDROGEN));
  const energy = await computeEnergy(page);
  const dialog = await openDialog(page, "Export");
  const file = (name) => downloaded(page, dialog.getByRole("button", { name: new RegExp(`^${name}`) }));
  expect(JSON.parse(await file("Result")).energy).toBeCloseTo(energy, 7);
  expect(JSON.parse(await file("QCSchema")).return_result).toBeCloseTo(energy, 7);
  expect((await file("Molden")).match(/Occup=/g)).toHaveLength(2);
  // (11|11) is 0.6746 in Szabo and Ostlund.
  expect(parseFloat(/^\s*(\S+)\s+1\s+1\s+1\s+1\s*$/m.exec(await file("FCIDUMP"))[1])).toBeCloseTo(0.6746, 4);
  expect(await file("Citations")).toContain(await dialog.getByRole("link").first().getAttribute("href"));
  await expectAccessible(page, "dialog");
});

const REFUSALS = {
  full: () => {
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  },
  "does not allow": () => {
    IDBFactory.prototype.open = Storage.prototype.setItem = () => {
      throw new DOMException("", "SecurityError");
    };
  },
};

for (const [words, refuse] of Object.entries(REFUSALS)) {
  test(`storage that refuses ("${words}") gives a message and loses nothing on screen`, async ({ page }) => {
    await page.addInitScript(refuse);
    await page.goto(link(HYDROGEN_SCAN));
    await pressRun(page);
    await scanEnds(page);
    await expect(page.getByRole("alert")).toContainText(words);
    expect(await finalEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
    await button(page, "Dismiss").click();
    await button(page, "Compute").click();
    await expect(plotted(page)).toHaveCount(2);
  });
}
