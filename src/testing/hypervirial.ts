import { expect } from "vitest";
import { run } from "../jobs/run.ts";
import { diatomic, WATER } from "./calculation.ts";
import { expectClose } from "./numbers.ts";

const c = 0.6316;

/** The geometries whose Hartree-Fock energies are those of Alcoba et al., doi:10.1002/qua.22458, table V. */
const GHV_MOLECULES = {
  LiH: diatomic("Li", "H", 1.5957),
  Li2: diatomic("Li", "Li", 2.673),
  BH: diatomic("B", "H", 1.2324),
  HF: diatomic("H", "F", 0.9168),
  BeH2: "Be 0 0 0\nH 0 0 1.34\nH 0 0 -1.34",
  H2O: WATER,
  NH3: "N 0 0 0\nH 0 -0.9377 -0.3816\nH 0.8121 0.4689 -0.3816\nH -0.8121 0.4689 -0.3816",
  CH4: `C 0 0 0\nH ${c} ${c} ${c}\nH ${c} ${-c} ${-c}\nH ${-c} ${c} ${-c}\nH ${-c} ${-c} ${c}`,
};

export function ghvJob(name, options = {}, more = {}) {
  const molecule = { xyz: GHV_MOLECULES[name] };
  return {
    molecule,
    basis: "STO-3G",
    cholesky: 1e-9,
    backend: "cpu",
    scf: { stability: "off" },
    method: { name: "ghv", ...options },
    ...more,
  };
}

/** In STO-3G: table V's HF, MP2, SDCI and FCI; its GHV, with our tolerance; and table III's rms error of GHV. */
const PUBLISHED = {
  LiH: [[-7.862002, -7.874872, -7.882378, -7.882392], -7.882393, 3e-5, 1.666e-5],
  HF: [[-98.570758, -98.588093, -98.596587, -98.596587], -98.596614, 3e-5, 1.532e-5],
  BH: [[-24.75278, -24.78228, -24.808145, -24.809945], -24.809907, 1e-4, 3.058e-4],
  H2O: [[-74.963023, -74.998569, -75.011873, -75.012578], -75.012734, 3e-5, 6.943e-5],
  BeH2: [[-15.559405, -15.582893, -15.594081, -15.594861], -15.594607, 3e-5, 7.359e-5],
  NH3: [[-55.454087, -55.501307, -55.517613, -55.519219], -55.519284, 1e-4, 4.996e-5],
  CH4: [[-39.726464, -39.783441, -39.803681, -39.806417], -39.806406, 1e-4, 3.507e-5],
  Li2: [[-14.638725, -14.655475, -14.667231, -14.66734], -14.66667, 3e-4, 1.526e-4],
};

export async function expectPublishedRow(name) {
  const [others, published, tolerance, residual] = PUBLISHED[name];
  const { energy, converged, hypervirial, notes } = await run(ghvJob(name));
  expect([converged, hypervirial.stoppedBy, notes]).toEqual([true, "1-cse", []]);
  expectClose(
    hypervirial.comparison.map((other) => other.energy),
    others,
    2e-6,
  );
  expectClose(energy, published, tolerance);
  expectClose(hypervirial.residuals.ghv / residual, 1, 0.2);
}
