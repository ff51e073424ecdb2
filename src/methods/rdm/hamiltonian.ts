/** An active Hamiltonian between coupled levels. Its orbitals come shell by shell, and within a shell from m = -l to l. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { at } from "../../math/matrix.ts";
import type { Affine } from "../../math/semidefinite/problem.ts";
import { range, sum } from "../../math/vector.ts";
import { phase, remembered, sixJ, threeJ } from "../../math/wigner.ts";
import type { Densities, LevelMatrix, PairMatrix } from "./densities.ts";
import type { Shell } from "./levels.ts";

export interface CoupledHamiltonian {
  one: LevelMatrix<number>;
  /** Antisymmetrised. */
  two: PairMatrix<number>;
  energy: Affine;
}

/** Where each shell's orbital with m = 0 stands. */
export function shellCentres(shells: readonly Shell[]): number[] {
  let next = 0;
  return shells.map(({ l }) => (next += 2 * l + 1) - l - 1);
}

/** ⟨l‖C^k‖l'⟩ */
function reducedElement(l: number, k: number, other: number): number {
  return phase(l) * Math.sqrt((2 * l + 1) * (2 * other + 1)) * threeJ(l, k, other, 0, 0, 0);
}

/** The weight of φ_am φ_cm in the product of two shells that is a pure multipole k of unit strength. */
const multipoleWeight = remembered(
  (la: number, lc: number, k: number, m: number) =>
    ((2 * k + 1) * phase(la - m) * threeJ(la, k, lc, -m, 0, m)) / reducedElement(la, k, lc),
);

const angularFactor = remembered(
  (la: number, lb: number, lc: number, ld: number, L: number, k: number) =>
    phase(lb + lc + L) * sixJ(la, lb, L, ld, lc, k) * reducedElement(la, k, lc) * reducedElement(lb, k, ld),
);

export function coupleHamiltonian(densities: Densities, hamiltonian: ActiveHamiltonian): CoupledHamiltonian {
  const { levels, sector } = densities;
  const centres = shellCentres(sector.shells);
  const orbital = (level: number, m = 0): number => centres[levels[level].shell] + m;
  const shared = (a: number, c: number): number[] => {
    const l = Math.min(levels[a].l, levels[c].l);
    return range(-l, l + 1);
  };
  /** Slater's radial integral R^k(ac, bd). */
  const slater = (k: number, a: number, c: number, b: number, d: number): number => {
    let total = 0;
    for (const m of shared(a, c)) {
      for (const n of shared(b, d)) {
        const weight =
          multipoleWeight(levels[a].l, levels[c].l, k, Math.abs(m)) *
          multipoleWeight(levels[b].l, levels[d].l, k, Math.abs(n));
        total += weight * twoElectronIntegral(hamiltonian, orbital(a, m), orbital(c, m), orbital(b, n), orbital(d, n));
      }
    }
    return total;
  };
  const direct: PairMatrix<number> = ({ L }, a, b, c, d) => {
    if (levels[a].spin !== levels[c].spin || levels[b].spin !== levels[d].spin) return 0;
    const [la, lb, lc, ld] = [a, b, c, d].map((level) => levels[level].l);
    let total = 0;
    for (let k = Math.abs(la - lc); k <= la + lc; k += 2) {
      const factor = angularFactor(la, lb, lc, ld, L, k);
      if (Math.abs(factor) > 1e-12) total += factor * slater(k, a, c, b, d);
    }
    return total;
  };
  const one: LevelMatrix<number> = (a, c) =>
    sum(shared(a, c).map((m) => at(hamiltonian.one, orbital(a, m), orbital(c, m)))) / (2 * levels[a].l + 1);
  const two = densities.antisymmetrised(direct);
  return { one, two, energy: densities.expectation(hamiltonian.constant, one, two) };
}
