// Writes public/basis/*.json from NWChem's basis library, for the sets that src/chemistry/basis/catalogue.ts lists.
//   node scripts/convert-basis-sets.js LIBRARY_FOLDER    (Debian's nwchem-data has it in share/nwchem/libraries)
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadSource } from "./load-source.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const { BASIS_NAMES, basisKey, HEAVY_ANO_FILE } = await loadSource("src/chemistry/basis/catalogue.ts");
const { readBasisText } = await loadSource("src/formats/basis-text.ts");
const { ANO_SIZES, truncatedAno } = await loadSource("src/chemistry/basis/ano-sizes.ts");
const { findElement, KRYPTON, RADON } = await loadSource("src/chemistry/elements.ts");

const library = process.argv[2];
if (!library) throw new Error("Give the folder of NWChem's basis library.");

function read(name, first = 1, last = /-DK$|^x2c/.test(name) ? RADON : KRYPTON) {
  const plain = name.toLowerCase().replaceAll("*", "s").replace(/[()]/g, "").replace(",", "_");
  const text = readFileSync(join(library, /^dzp?$/.test(plain) ? `${plain}_dunning` : plain), "utf8");
  const all = [...text.matchAll(/^basis "([a-z]+)_([^"]*)".*?^end/gims)];
  // A file may hold several sets: that of def2-SVP also has def2-SV(P).
  const named = all.filter(([, , title]) => title.toLowerCase() === name.toLowerCase());
  const blocks = all.filter((block) => named.includes(block) || !named.some(([, symbol]) => symbol === block[1]));
  const wanted = blocks.filter(([, symbol]) => findElement(symbol) >= first && findElement(symbol) <= last);
  return readBasisText(wanted.map(([block]) => block).join("\n"));
}

function convert(name) {
  if (ANO_SIZES.includes(name)) {
    const whole = Object.entries(read("ANO-RCC"));
    return Object.fromEntries(whole.map(([element, shells]) => [element, truncatedAno(name, Number(element), shells)]));
  }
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

function write(file, name, set) {
  const elements = Object.entries(set).map(([element, shells]) => `"${element}":${JSON.stringify(shells)}`);
  const text = `{"version":1,"name":${JSON.stringify(name)},"shells":{\n${elements.join(",\n")}\n}}\n`;
  writeFileSync(join(root, "public/basis", `${file}.json`), text);
}

for (const name of BASIS_NAMES) write(basisKey(name), name, convert(name));
write(HEAVY_ANO_FILE, "ANO-RCC", read("ANO-RCC", KRYPTON + 1, RADON));
