/** CODATA 2010, as in PySCF and Psi4, so that a geometry in ångström gives the same energy there and here. */
export const ANGSTROM_PER_BOHR = 0.52917721092;
export const ELECTRONVOLT_PER_HARTREE = 27.211386245988;
export const DEBYE_PER_ATOMIC_UNIT = 2.541746473;
export const WAVENUMBER_PER_HARTREE = 219474.6313632;

/** How many of each unit make one hartree. */
export const ENERGY_UNITS = {
  Eh: 1,
  mEh: 1000,
  eV: ELECTRONVOLT_PER_HARTREE,
  "kcal/mol": 627.5094740631,
  "kJ/mol": 2625.4996394799,
  "cm-1": WAVENUMBER_PER_HARTREE,
};
export type EnergyUnit = keyof typeof ENERGY_UNITS;

/** In atomic units; CODATA 2018. */
export const SPEED_OF_LIGHT = 137.035999084;
