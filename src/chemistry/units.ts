/** CODATA 2010, as in PySCF and Psi4, so that a geometry in ångström gives the same energy there and here. */
export const ANGSTROM_PER_BOHR = 0.52917721092;
export const ELECTRONVOLT_PER_HARTREE = 27.211386245988;
export const DEBYE_PER_ATOMIC_UNIT = 2.541746473;
