// Times Dirac-Coulomb Hartree-Fock for HBr in uncontracted cc-pVDZ against BAGEL, which fits densities with cc-pVDZ-JKFIT.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { repeated, THREADS, timed, timeResolvent } from "./programs.js";
import { timeRow } from "./rows.js";

const BOND = 1.414;

/** Our own cc-pVDZ as a basis file of BAGEL's, one primitive a shell. */
function primitives() {
  const { shells } = JSON.parse(readFileSync("public/basis/ccpvdz.json", "utf8"));
  const of = (element) =>
    shells[element].flatMap(({ l, exponents }) =>
      exponents.map((exponent) => ({ angular: "spd"[l], prim: [exponent], cont: [[1]] })),
    );
  return { H: of(1), Br: of(35) };
}

export function timeBagel() {
  const folder = mkdtempSync(join(tmpdir(), "resolvent-bench-"));
  const basis = join(folder, "basis.json");
  const geometry = [
    { atom: "H", xyz: [0, 0, 0] },
    { atom: "Br", xyz: [0, 0, BOND] },
  ];
  const bagel = [
    { title: "molecule", basis, df_basis: "cc-pvdz-jkfit", angstrom: true, geometry },
    { title: "dhf", gaunt: false, breit: false },
  ];
  writeFileSync(basis, JSON.stringify(primitives()));
  writeFileSync(join(folder, "job.json"), JSON.stringify({ bagel }));
  try {
    const env = { ...process.env, BAGEL_NUM_THREADS: THREADS, OPENBLAS_NUM_THREADS: THREADS };
    return timed("BAGEL", ["job.json"], { cwd: folder, env });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function relativity() {
  const ours = repeated(timeResolvent, {
    molecule: { xyz: `H 0 0 0\nBr 0 0 ${BOND}` },
    basis: { name: "cc-pVDZ", uncontracted: true },
    relativity: { interaction: "coulomb" },
    method: { name: "hf" },
  });
  timeRow("HBr Dirac-Coulomb HF, uncontracted cc-pVDZ", ours, repeated(timeBagel), "BAGEL", 2);
}
