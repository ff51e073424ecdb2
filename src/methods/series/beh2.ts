/** Beryllium inserted into H2 along a C2v path, in the basis of Purvis and Bartlett, as Chaudhuri, Finley and Freed use it. */

/** Be (10s3p)/[3s1p] and H (4s)/[2s], with hydrogen's exponents already scaled. */
const BASIS = `BASIS "ao basis" SPHERICAL
Be S
 1267.07 0.001940
 190.356 0.014786
 43.2959 0.071795
 12.1442 0.236348
 3.80923 0.471763
 1.26847 0.355183
Be S
 5.69388 -0.028876
 1.55563 -0.177565
 0.171855 1.071630
Be S
 0.057181 1.0
Be P
 5.69388 0.004836
 1.55563 0.144045
 0.171855 0.949692
H S
 19.2406 0.032828
 2.8992 0.231208
 0.6534 0.817238
H S
 0.1776 1.0
END
`;

/** The distance from Be to the middle of H2 at the paper's three geometries, in bohr. */
export const BEH2_POINTS = { A: 2.5, B: 2.75, C: 3 };

/** The valence orbitals of the paper's complete model spaces, by their number. */
export const BEH2_VALENCE = {
  2: ["3a1", "1b2"],
  3: ["3a1", "1b1", "1b2"],
  4: ["2a1", "3a1", "1b1", "1b2"],
  5: ["3a1", "4a1", "1b1", "1b2", "2b2"],
  6: ["2a1", "3a1", "4a1", "1b1", "1b2", "2b2"],
  7: ["2a1", "3a1", "4a1", "5a1", "1b1", "1b2", "2b2"],
};

/** The Hartree-Fock states that the orbitals can come from, for `orbitalsFrom`. */
export const BEH2_STATES = {
  "3a1^2": { multiplicity: 1, occupation: { A1: 6 } },
  "1b2^2": { multiplicity: 1, occupation: { A1: 4, B2: 2 } },
  "3B2": { multiplicity: 3, occupation: { A1: 5, B2: 1 } },
};

export interface Beh2System {
  molecule: { xyz: string; units: "bohr" };
  basis: { text: string };
  cholesky: number;
  scf: { occupation: Record<string, number> };
  frozenCore: number;
  states: { count: number; irrep: string };
}

/** Half the H-H distance on the path, in bohr. */
export function beh2HalfBond(distance: number): number {
  return 2.54 - 0.46 * distance;
}

/** A job without its method. The 3a1² determinant is kept all along the path, although it is not always the lowest. */
export function beh2System(distance: number): Beh2System {
  const halfBond = beh2HalfBond(distance).toFixed(10);
  return {
    molecule: { xyz: `Be 0 0 0\nH 0 ${halfBond} ${distance}\nH 0 -${halfBond} ${distance}`, units: "bohr" },
    basis: { text: BASIS },
    cholesky: 1e-9,
    scf: { occupation: { A1: 6 } },
    frozenCore: 1,
    states: { count: 2, irrep: "A1" },
  };
}
