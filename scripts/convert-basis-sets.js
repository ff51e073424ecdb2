// Writes public/basis/*.json from NWChem's basis library, for the sets that src/chemistry/basis/catalogue.ts lists.
//   node scripts/convert-basis-sets.js LIBRARY_FOLDER    (Debian's nwchem-data has it in share/nwchem/libraries)
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadSource } from "./load-source.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const { BASIS_NAMES, basisKey } = await loadSource("src/chemistry/basis/catalogue.ts");
const { readBasisText } = await loadSource("src/formats/basis-text.ts");
const { findElement } = await loadSource("src/chemistry/elements.ts");

const library = process.argv[2];
if (!library) throw new Error("Give the folder of NWChem's basis library.");
const KRYPTON = 36;

function read(name) {
  const plain = name.toLowerCase().replaceAll("*", "s").replace(/[()]/g, "").replace(",", "_");
  const text = readFileSync(join(library, /^dzp?$/.test(plain) ? `${plain}_dunning` : plain), "utf8");
  const all = [...text.matchAll(/^basis "([a-z]+)_([^"]*)".*?^end/gims)];
  // A file may hold several sets: that of def2-SVP also has def2-SV(P).
  const named = all.filter(([, , title]) => title.toLowerCase() === name.toLowerCase());
  const blocks = all.filter((block) => named.includes(block) || !named.some(([, symbol]) => symbol === block[1]));
  return readBasisText(blocks.flatMap(([block, symbol]) => (findElement(symbol) <= KRYPTON ? [block] : [])).join("\n"));
}

/** Contractions of each angular momentum in OpenMolcas's named sizes of ANO-RCC. `extra` is 0 for MB to 3 for VQZP. */
function anoSize(element, extra) {
  const minimal =
    element <= 2 ? [1] : element <= 10 ? [2, 1] : element <= 18 ? [3, 2] : element <= 20 ? [4, 3] : [4, 3, 1];
  const polarising = element > 30 ? Math.max(0, extra - 1) : extra;
  return [...minimal.map((count) => count + extra), ...Array.from({ length: polarising }, (_, k) => polarising - k)];
}

function truncatedAno(extra) {
  return Object.fromEntries(
    Object.entries(read("ANO-RCC")).map(([element, shells]) => {
      const sizes = anoSize(Number(element), extra);
      const kept = shells.filter((shell, index) => sizes[shell.l] && shells[index - 1]?.l !== shell.l);
      return [element, kept.map((shell) => ({ ...shell, contractions: shell.contractions.slice(0, sizes[shell.l]) }))];
    }),
  );
}

function convert(name) {
  const anoLevel = ["ANO-RCC-MB", "ANO-RCC-VDZP", "ANO-RCC-VTZP", "ANO-RCC-VQZP"].indexOf(name);
  if (anoLevel >= 0) return truncatedAno(anoLevel);
  // The library has Ga to Kr in 6-31G* alone. Its last d shell is the polarisation function.
  const fourthRow = () => Object.entries(read("6-31G*")).filter(([element]) => element > 30);
  if (name === "6-31G**") return { ...Object.fromEntries(fourthRow()), ...read(name) };
  if (name === "6-31G")
    return {
      ...Object.fromEntries(fourthRow().map(([element, shells]) => [element, shells.slice(0, -1)])),
      ...read(name),
    };
  if (!name.includes("pCV")) return read(name);
  // Hydrogen and helium have no core, so the core-valence sets use the valence set for them.
  const valence = read(name.replace("pCV", "pV"));
  return { 1: valence[1], 2: valence[2], ...read(name) };
}

for (const name of BASIS_NAMES) {
  const elements = Object.entries(convert(name)).map(([element, shells]) => `"${element}":${JSON.stringify(shells)}`);
  const text = `{"version":1,"name":${JSON.stringify(name)},"shells":{\n${elements.join(",\n")}\n}}\n`;
  writeFileSync(join(root, "public/basis", `${basisKey(name)}.json`), text);
}
