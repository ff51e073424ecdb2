/** NO⁺ at a distance in bohr, in the Hartree-Fock solution with five σ orbitals and one π pair. */
export function nitrosonium(distance, method, basis = "STO-3G") {
  const isSymmetric = !["seniority", "optimized"].includes(method.orbitals);
  return {
    molecule: { xyz: `N 0 0 0\nO 0 0 ${distance}`, charge: 1, units: "bohr" },
    basis,
    cholesky: 1e-9,
    backend: "cpu",
    ...(isSymmetric && { scf: { occupation: { A1: 10, B1: 2, B2: 2 }, stability: "off" } }),
    method,
  };
}

export const EVERY_BOUND = { name: "v2rdm-doci", conditions: "PQGT1T2", compare: "all" };

/** What the paper's solver allows: its T2 and T2' rows, which state one problem, differ by up to 1.2e-5. */
export const boundTolerance = (error) => Math.max(3e-5, 0.005 * Math.abs(error));

export function excitedJob(model, count, options = {}) {
  return { model, states: { count }, backend: "cpu", method: { name: "v2rdm-doci", conditions: "4-POS", ...options } };
}
