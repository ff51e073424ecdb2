// Times SHCI on C2 against Psi4's benzene RHF/cc-pVDZ, and its growth with the number of determinants.
import { BENZENE, repeated, timePsi4, timeResolvent } from "./programs.js";
import { row, timeRow } from "./rows.js";

const MOST_EXPONENT = 1.3;
const THRESHOLDS = [1e-3, 5e-4, 2.5e-4, 1.25e-4];
/** Sharma et al., J. Chem. Theory Comput. 13, 1595 (2017), table I. */
const PUBLISHED = { energy: -75.7286, tolerance: 5e-4 };

const job = (epsilon1) => ({
  molecule: { xyz: "C 0 0 0\nC 0 0 1.2425" },
  basis: "cc-pVDZ",
  frozenCore: 2,
  backend: "cpu",
  method: { name: "shci", epsilon1, targetError: 2e-4 },
});

export function selected() {
  const ours = repeated(timeResolvent, job(5e-4));
  if (!(Math.abs(ours.energy - PUBLISHED.energy) < PUBLISHED.tolerance))
    throw new Error(`C2: ${ours.energy} against the published ${PUBLISHED.energy}.`);
  const peer = repeated(timePsi4, { molecule: { xyz: BENZENE }, basis: "cc-pVDZ", method: { name: "hf" } });
  timeRow("C2 SHCI/cc-pVDZ at ε1 = 5e-4, to 2e-4 Eh", ours, peer, "Psi4 benzene RHF/cc-pVDZ", 3);

  const points = THRESHOLDS.map((epsilon1) => {
    const { timings, selected: found } = timeResolvent(job(epsilon1));
    return [found.states[0].determinants, timings.SHCI + timings["Second order"] + timings.Sampling];
  });
  // The last two, since fixed costs would flatter the smaller spaces.
  const [from, to] = points.slice(-2);
  const exponent = Math.log(to[1] / from[1]) / Math.log(to[0] / from[0]);
  row(
    `Its time with ${points.map(([count]) => count.toLocaleString("en-US")).join("; ")} determinants`,
    `${points.map(([, time]) => time.toFixed(1)).join("; ")} s`,
    "",
    `power ${exponent.toFixed(2)}`,
    `at most ${MOST_EXPONENT}`,
    exponent <= MOST_EXPONENT,
  );
}
