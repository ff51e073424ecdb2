/** What the stories of scans and keeping share. */
import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { HYDROGEN } from "./fixtures.ts";

export const scanJob = (job, ...coordinates) => ({ ...job, task: { name: "scan", coordinates } });
export const HYDROGEN_SCAN = scanJob(HYDROGEN, { atoms: [1, 2], values: [1, 1.2, 1.4, 1.6, 2, 3, 5, 10, 12] });

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const scanCard = (page) => page.getByRole("region", { name: "Scan results" });
export const plotted = (page) => page.getByRole("table", { name: "Plotted scans" }).locator("tbody tr");
export const numberIn = async (locator) => Number((await locator.textContent()).replace("−", "-"));

export async function scanEnds(page) {
  await expect(scanCard(page).locator(".badge")).toHaveAttribute("data-tone", "done", { timeout: 90_000 });
}

export async function openDialog(page, name) {
  await button(page, name).click();
  return page.getByRole("dialog");
}

export async function downloaded(page, control) {
  const [download] = await Promise.all([page.waitForEvent("download"), control.click()]);
  return readFile(await download.path(), "utf8");
}
