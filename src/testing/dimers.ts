/** GammCor's SAPT test 7: helium CAS(2,2) very close to water CAS(4,4). */
export const HELIUM_WATER = {
  molecule: { xyz: "He 0 0 -1.020087\nO 0 0 0.089534\nH 0 0.749744 0.661952\nH 0 -0.749744 0.661952" },
  basis: "cc-pVDZ",
  cholesky: 1e-9,
  backend: "cpu",
  method: {
    name: "sapt",
    fragments: [
      { atoms: [1], active: { electrons: 2, orbitals: 2, irreps: { A1: 2 } } },
      { atoms: [2, 3, 4], active: { electrons: 4, orbitals: 4, irreps: { A1: 2, B2: 2 } } },
    ],
  },
};

export const WATER_DIMER = `O -1.551007 -0.114520 0\nH -1.934259 0.762503 0\nH -0.599677 0.040712 0
O 1.350625 0.111469 0\nH 1.680398 -0.373741 -0.758561\nH 1.680398 -0.373741 0.758561`;

export function withOptions(job, options) {
  return { ...job, method: { ...job.method, ...options } };
}

/** A job on the CPU with tight integrals. */
export function dimerJob(xyz, basis, method, molecule = {}) {
  return { molecule: { xyz, ...molecule }, basis, cholesky: 1e-9, backend: "cpu", method };
}
