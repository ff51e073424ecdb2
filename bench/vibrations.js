// Times ethylene's zero-point energy. Its force field belongs to others, so ETHYLENE_FIELD must name a copy (docs/levels.md).
import { resolve } from "node:path";
import { BENZENE, repeated, timePsi4, timeResolvent } from "./programs.js";
import { timeRow } from "./rows.js";

/** In cm⁻¹: Baiardi, Kelemen and Reiher, J. Chem. Theory Comput. 18, 415 (2022), table 1. */
const [ENERGY, ERROR] = [11011.64, 0.05];
const MOST_RATIO = 4;

export function vibrations() {
  const file = process.env.ETHYLENE_FIELD;
  if (!file) return console.error("Vibrational DMRG was left out, since ETHYLENE_FIELD names no force field.");
  const model = { name: "vibrational", file: resolve(file) };
  const ours = repeated(timeResolvent, { model, backend: "cpu", method: { name: "dmrg", bondDimension: 50 } });
  if (!(Math.abs(ours.energy - ENERGY) < ERROR)) throw new Error(`DMRG gave ${ours.energy}, not ${ENERGY}.`);
  const peer = repeated(timePsi4, { molecule: { xyz: BENZENE }, basis: "cc-pVDZ", method: { name: "hf" } });
  timeRow("Ethylene's zero-point energy at m = 50", ours, peer, "Psi4 benzene RHF/cc-pVDZ", MOST_RATIO);
}
