import { diatomic, WATER } from "./calculation.ts";

const c = 0.6316;

/** The geometries whose Hartree-Fock energies are those of Alcoba et al., doi:10.1002/qua.22458, table V. */
export const GHV_MOLECULES = {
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
