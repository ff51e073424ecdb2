// Prints the table of docs/performance.md. Run it on an idle machine: `npm run bench`, or `npm run bench -- gemm page`.
import { cpus } from "node:os";
import { cluster } from "./cluster.js";
import { dmrg } from "./dmrg.js";
import { trees } from "./trees.js";
import { dsrg } from "./dsrg.js";
import { relativity } from "./relativity.js";
import { gradients } from "./gradients.js";
import { interactions } from "./interactions.js";
import { measureLessons } from "./lessons.js";
import { measurePage, withSite } from "./page.js";
import { perturbation } from "./perturbation.js";
import { BENZENE, gemmRates, repeated, REPEATS, THREADS, timePsi4, timeResolvent, WATER } from "./programs.js";
import { delayRow, row, stallRow, timeRow } from "./rows.js";
import { selected } from "./selected.js";
import { semidefinite } from "./semidefinite.js";
import { vibrations } from "./vibrations.js";

const job = (xyz, basis, name, more = {}) => ({ molecule: { xyz, symmetry: false }, basis, method: { name }, ...more });
const benzeneHf = job(BENZENE, "cc-pVDZ", "hf");
const benzeneCasscf = (basis) => job(BENZENE, basis, "casscf", { active: { avas: ["C 2pz"] } });

function againstPsi4(name, given) {
  const [ours, peer] = [repeated(timeResolvent, given), repeated(timePsi4, given)];
  if (!(Math.abs(ours.energy - peer.energy) < 1e-5))
    throw new Error(`${name}: ${ours.energy} against Psi4's ${peer.energy}.`);
  timeRow(name, ours, peer, "Psi4", 0.75);
  return peer;
}

const PARTS = {
  async gemm() {
    for (const { threads, ours, peer } of await gemmRates()) {
      const name = `f64 product of order 1000, ${threads} thread${threads > 1 ? "s" : ""}`;
      row(
        name,
        `${ours.toFixed(1)} GFLOP/s`,
        `${peer.toFixed(1)} GFLOP/s (OpenBLAS)`,
        (ours / peer).toFixed(2),
        "20 GFLOP/s a core",
        ours >= 20 * threads,
      );
    }
  },
  benzene() {
    const psi4 = againstPsi4("Benzene RHF/cc-pVDZ", benzeneHf);
    const large = repeated(timeResolvent, benzeneCasscf("cc-pVTZ"));
    timeRow("Benzene CASSCF(6,6)/cc-pVTZ with its SCF", large, psi4, "Psi4 RHF/cc-pVDZ", 10);
    row(
      "Its peak resident memory",
      `${(large.bytes / 1e9).toFixed(2)} GB`,
      "",
      "",
      "under 2.5 GB",
      large.bytes < 2.5e9,
    );
  },
  fci: () => againstPsi4("Water FCI/6-31G", job(WATER, "6-31G", "fci")),
  async page() {
    const given = benzeneCasscf("cc-pVDZ");
    const page = await withSite((browser, address) => measurePage(browser, address, given, REPEATS));
    timeRow("The page: benzene CASSCF(6,6)/cc-pVDZ", page, repeated(timeResolvent, given), "command line", 1.3);
    stallRow("Longest main-thread stall in that run", page.stall);
    delayRow("A new orbital on screen", page.orbital, 200);
    row(
      "Compressed script before the first paint",
      `${(page.firstPaintBytes / 1000).toFixed(0)} kB`,
      "",
      "",
      "under 300 kB",
      page.firstPaintBytes < 3e5,
    );
  },
  async lessons() {
    const { geometry, zeroth, map } = await withSite(measureLessons);
    delayRow("Lessons: a slider that changes only H0", zeroth, 50);
    delayRow("A new BeH2 geometry, with four series", geometry, 300);
    row(
      "The map of the plane: coarse, then 200 x 200",
      `${map.coarse.toFixed(0)} ms, ${(map.fine / 1000).toFixed(1)} s`,
      "",
      "",
      "",
      true,
    );
    stallRow("Longest main-thread stall meanwhile", map.stall);
  },
  interactions,
  semidefinite,
  dmrg,
  trees,
  vibrations,
  perturbation,
  gradients,
  selected,
  dsrg,
  relativity,
  cluster,
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
console.log(`${cpus()[0].model}, ${THREADS} threads, Node ${process.versions.node}\n`);
console.log("| Workload | Resolvent | Peer | Ratio | Target |\n|---|---|---|---|---|");
for (const name of wanted) await PARTS[name]();
