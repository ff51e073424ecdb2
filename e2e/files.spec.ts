import { expect } from "@playwright/test";
import {
  computeEnergy,
  expectAccessible,
  finalEnergy,
  HYDROGEN,
  HYDROGEN_ENERGY,
  jobOnPage,
  link,
  lobeShare,
  press,
  test,
  WATER,
} from "./fixtures.ts";

// H2 at 1.4 bohr in STO-3G, from the numbers in Szabo and Ostlund, Modern Quantum Chemistry, section 3.5.2.
const FCIDUMP = `&FCI NORB=2, NELEC=2, MS2=0, ORBSYM=1,1, ISYM=1 /
0.6746 1 1 1 1\n0.6636 1 1 2 2\n0.1813 1 2 1 2\n0.6975 2 2 2 2\n-1.2528 1 1 0 0\n-0.4756 2 2 0 0\n0.7143 0 0 0 0\n`;
const SHELL = "s 3 1.0\n3.42525 0.154329\n0.623913 0.535328\n0.168856 0.444635\n";
const MOLDEN = `[Molden Format]\n[Atoms] AU\nH 1 1 0 0 0\nH 2 1 0 0 1.4\n[GTO]\n1 0\n${SHELL}\n2 0\n${SHELL}\n[MO]
Ene= -0.578\nSpin= Alpha\nOccup= 2\n1 0.54893\n2 0.54893\nEne= 0.670\nSpin= Alpha\nOccup= 0\n1 1.21146\n2 -1.21146\n`;

const summary = (page) => page.locator(".job-summary");

async function open(page, name, content) {
  const chooser = page.waitForEvent("filechooser");
  await press(page, "Open file");
  await (await chooser).setFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
}

async function drop(page, name, text) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const data = new DataTransfer();
      data.items.add(new File([text], name));
      return data;
    },
    [name, text],
  );
  await page.locator("main").dispatchEvent("drop", { dataTransfer });
}

function paste(page, text) {
  return page.locator("main").evaluate((main, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    main.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

test("a Molden file shows its orbitals at once, and an FCIDUMP file can be solved", async ({ page }) => {
  await page.goto(link(WATER));
  await open(page, "h2.molden", MOLDEN);
  await page.locator("#orbital-1").click();
  await expect.poll(() => lobeShare(page)).toBeGreaterThan(0.01);
  await press(page, "Choose an active space");
  await expect(page.getByLabel("Start from")).toHaveValue("file");
  await expect(page.locator(".caption")).toContainText("file's orbitals");
  for (const index of [0, 1]) await page.locator(`#orbital-${index}`).getByTitle("Make active").click();
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);

  await drop(page, "FCIDUMP", FCIDUMP);
  await expect(page.getByText("holds integrals, and no atoms")).toBeVisible();
  await press(page, "Choose an active space");
  for (const index of [0, 1]) await page.locator(`#orbital-${index}`).getByTitle("Make active").click();
  // The integrals have four decimals.
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 3);
});

test("a long UTF-16 trajectory gets a frame picker, and stays out of the text boxes", async ({ page }) => {
  await page.goto(link(WATER));
  const frames = Array.from({ length: 1000 }, (_, index) => `2\r\nstep\r\nH 0 0 0\r\nH 0 0 ${0.5 + index / 1000}\r\n`);
  await open(page, "path.xyz", Buffer.from(`\ufeff${frames.join("")}`, "utf16le"));
  await expect(page.getByText("has 1000 frames")).toBeVisible();
  await page.getByLabel("Frame 1 of 1000").fill("242");
  await press(page, "Measure");
  await page.getByLabel("Atoms", { exact: true }).fill("1 2");
  await expect(page.getByLabel("Distance H1–H2")).toHaveValue("0.7410");
  await page.getByText("Job as JSON").click();
  const job = await jobOnPage(page);
  expect(job.molecule.xyz).toMatch(/^\(.* of text, not shown\)$/);
  await page.getByLabel("The same job").fill(JSON.stringify({ ...job, method: { name: "fci" } }));
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
});

test("SMILES, SDF, PDB and Z-matrices are taken from the clipboard", async ({ page }) => {
  await page.goto(link(WATER));
  await press(page, "SMILES");
  await page.getByLabel("SMILES string").fill("[NH4+]");
  await page.getByLabel("SMILES string").press("Enter");
  await expect(summary(page)).toContainText(/NH4.*10 electrons/);
  await press(page, "Edit as coordinates");
  await expect(page.getByLabel("Charge", { exact: true })).toHaveValue("1");
  const sdf =
    "HF\n\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n    0.0000    0.0000    0.0000 F   0  0\n    0.0000    0.0000    0.9170 H   0  0\n  1  2  1  0\nM  END\n";
  const pdb = "HETATM    1 NE    NE A   1       0.000   0.000   0.000  1.00  0.00          NE\nEND\n";
  for (const [text, expected] of [
    ["C=O", /^CH2O/],
    [sdf, /^HF/],
    [pdb, /^Ne/],
    ["H\nH 1 r\n\nr = 1.0", /^H2/],
  ]) {
    await paste(page, text);
    await expect(summary(page)).toContainText(expected);
  }
  await page.getByLabel("r", { exact: true }).fill("0.740848");
  expect(await computeEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.hf, 4);
});

test("job and result files open and can be undone, and a faulty file changes nothing", async ({ page }) => {
  await page.goto(link(WATER));
  for (const [name, text, message] of [
    ["<b>short.xyz", "3\nwater\nO 0 0 0\nH 0 0 1\n", "Could not read <b>short.xyz"],
    ["cut.fcidump", FCIDUMP.slice(0, -16), "Could not read cut.fcidump"],
    ["job.json", '{ "methd": {} }', 'Did you mean "method"'],
  ]) {
    await drop(page, name, text);
    await expect(page.getByRole("alert")).toContainText(message);
    expect(await jobOnPage(page)).toEqual(WATER);
  }
  await press(page, "Gallery");
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await drop(page, "job.json", JSON.stringify(HYDROGEN));
  await expect.poll(() => jobOnPage(page)).toEqual(HYDROGEN);
  await expectAccessible(page);
  await press(page, "Undo");
  expect(await jobOnPage(page)).toEqual(WATER);

  const { run } = await import(new URL("../dist/lib/index.js", import.meta.url).href);
  await open(page, "result.json", JSON.stringify(await run(HYDROGEN)));
  expect(await finalEnergy(page)).toBeCloseTo(HYDROGEN_ENERGY.fci, 4);
  await expect(page.getByText("Orbital 1 ·")).toBeVisible();
});
