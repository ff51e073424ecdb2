import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

const SITE = new URL("../dist/site/", import.meta.url);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** H2 at 1.4 bohr in STO-3G. Szabo and Ostlund, Modern Quantum Chemistry, give -1.1167 (HF) and -1.1373 (full CI). */
export const HYDROGEN = {
  molecule: { xyz: "H 0 0 0\nH 0 0 1.4", units: "bohr" },
  basis: "STO-3G",
  method: { name: "fci" },
};
export const HYDROGEN_ENERGY = { hf: -1.1167, fci: -1.1373 };

export const test = base.extend({
  /** Any error in the console fails the test, unless the test planted it. */
  page: async ({ page }, use) => {
    const errors = [];
    const record = (text) => text.includes("a planted fault") || errors.push(text);
    page.on("console", (message) => message.type() === "error" && record(message.text()));
    page.on("pageerror", (error) => record(error.message));
    await use(page);
    expect(errors).toEqual([]);
  },

  /** The built site on a sub-path of a server that sends no isolation headers. */
  plainHost: async ({ page: _page }, use) => {
    const server = createServer(async (request, response) => {
      const file = new URL(request.url, "http://localhost").pathname.replace("/some/folder/", "") || "index.html";
      const body = await readFile(new URL(`./${file}`, SITE)).catch(() => undefined);
      response.writeHead(body ? 200 : 404, { "Content-Type": TYPES[extname(file)] ?? "application/json" }).end(body);
    });
    await new Promise((resolve) => server.listen(0, "localhost", resolve));
    const stop = () => server.close().closeAllConnections();
    await use({ url: `http://localhost:${server.address().port}/some/folder/`, stop });
    stop();
  },
});

export const link = (job) => `#job=${encodeURIComponent(JSON.stringify(job))}`;
export const totalEnergy = (page) => page.getByLabel(/(Total|Vibrational) energy/);
export const pressRun = (page) => page.getByRole("button", { name: "Run" }).click();

export async function finalEnergy(page) {
  await expect(totalEnergy(page)).toHaveText(/^(-\d+\.\d{8,}|\d+\.\d{3})$/, { timeout: 90_000 });
  return Number(await totalEnergy(page).textContent());
}

export async function computeEnergy(page) {
  await pressRun(page);
  return finalEnergy(page);
}

export const WATER = {
  molecule: { xyz: "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7572 -0.4692" },
  basis: "STO-3G",
  method: { name: "hf" },
};

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const jobOnPage = async (page) => JSON.parse(await page.getByLabel("The same job").inputValue());

/** No serious or critical axe finding within the selector, in either theme. */
export async function expectAccessible(page, selector = "html") {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    const { violations } = await new AxeBuilder({ page }).include(selector).setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${colorScheme}, ${id}: ${nodes.map(({ html }) => html)}`)).toEqual([]);
  }
}

/** The share of the 3D view that the rarer of the two lobe colours covers. Two `channels` tell them apart. */
export async function lobeShare(page, colours = { channels: [2, 0], contrast: 70 }) {
  const picture = await page.locator("canvas").screenshot();
  return page.evaluate(
    async ([
      base64,
      {
        channels: [first, second],
        contrast,
      },
    ]) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, image.width, image.height);
      let [blue, orange] = [0, 0];
      for (let at = 0; at < data.length; at += 4) {
        if (data[at + first] - data[at + second] > contrast) blue++;
        if (data[at + second] - data[at + first] > contrast) orange++;
      }
      return Math.min(blue, orange) / (image.width * image.height);
    },
    [picture.toString("base64"), colours],
  );
}
