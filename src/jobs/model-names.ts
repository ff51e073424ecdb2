/** Apart from the schema, so that the page can name a model without loading that. */
export const MODEL_TITLES = {
  bcs: "BCS model",
  rgk: "Richardson-Gaudin-Kitaev model",
  hubbard: "Hubbard model",
  vibrational: "Force field",
};

export const VIBRATIONAL_METHODS = ["dmrg", "dmrg-feast", "dmrg-ip"];

/** True for a method that looks in a window or near a shift, at one geometry. */
export const findsLevels = (name: string): boolean => name === "dmrg-feast" || name === "dmrg-ip";

/** Those of dmrg that mean nothing for a force field. */
export const ELECTRONIC_OPTIONS = ["orbitals", "order", "spin", "extrapolate", "start"];

/** True for a job whose model is a force field, and whose energies are in cm⁻¹. It need not have been checked yet. */
export function isVibrational(job: unknown): boolean {
  return (job as { model?: { name?: unknown } } | undefined)?.model?.name === "vibrational";
}
