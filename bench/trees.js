// T3NS beside DMRG at equal bond dimension, on a star of 18 hydrogen atoms in STO-6G and localised orbitals.
// Errors are measured from a tree of many more multiplets. Each time is one whole run in this process.
import { loadSource } from "../scripts/load-source.js";
import { THREADS } from "./programs.js";
import { row } from "./rows.js";

const ATOMS_IN_ROW = 6;
const [DIMENSIONS, CONVERGED] = [[16, 32, 64], 128];

export async function trees() {
  process.env.RESOLVENT_THREADS = THREADS;
  const { run } = await import("../dist/lib/index.js");
  const { hydrogenStar } = await loadSource("src/chemistry/hydrogen-star.ts");
  const job = { molecule: { xyz: hydrogenStar(ATOMS_IN_ROW) }, basis: "STO-6G", backend: "cpu" };
  const solve = async (name, bondDimension) => {
    const { energy, provenance } = await run({ ...job, method: { name, bondDimension, orbitals: "localized" } });
    return { energy, seconds: provenance.timings.total };
  };
  const results = [];
  for (const dimension of DIMENSIONS)
    results.push([dimension, await solve("t3ns", dimension), await solve("dmrg", dimension)]);
  const { energy: limit } = await solve("t3ns", CONVERGED);
  const figures = ({ energy, seconds }) =>
    `${seconds.toFixed(1)} s, ${Number((1e6 * (energy - limit)).toPrecision(2))} µEh`;
  for (const [dimension, tree, chain] of results) {
    const name = `T3NS, a star of ${3 * ATOMS_IN_ROW} H atoms, ${dimension} multiplets`;
    row(name, figures(tree), `${figures(chain)} (our DMRG)`, (tree.seconds / chain.seconds).toFixed(2), "none", true);
  }
}
