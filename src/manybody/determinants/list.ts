/**
 * Any list of determinants, and the Hamiltonian among them. Two determinants interact if taking one or two electrons from
 * each leaves the same remnant, so grouping them by remnant finds every matrix element with no search.
 */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { at, type Matrix, zeros } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";

/** The occupied α and β orbitals, each ascending. */
export type Occupation = readonly [readonly number[], readonly number[]];

interface Removal {
  remnant: number;
  orbitals: readonly number[];
  sign: number;
}

/** How many α and β electrons each part of the Hamiltonian moves. */
const PARTS = [
  [1, 0],
  [0, 1],
  [2, 0],
  [0, 2],
  [1, 1],
];

function choices(items: readonly number[], count: number): number[][] {
  return count === 0
    ? [[]]
    : items.flatMap((item, index) => choices(items.slice(index + 1), count - 1).map((rest) => [item, ...rest]));
}

class Strings {
  readonly all: (readonly number[])[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(string: readonly number[]): number {
    const key = String.fromCharCode(...string);
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.all.push(string) - 1));
    return number;
  }

  /** For each string, every way to take `count` electrons from it. */
  removals(count: number): Removal[][] {
    const remnants = new Strings();
    return this.all.map((string) =>
      choices(range(0, string.length), count).map((places) => ({
        remnant: remnants.numberOf(string.filter((_, place) => !places.includes(place))),
        orbitals: places.map((place) => string[place]),
        sign: places.reduce((sign, place) => (place % 2 ? -sign : sign), 1),
      })),
    );
  }
}

export class DeterminantList {
  private readonly strings = [new Strings(), new Strings()];
  /** For each α string, the determinant that it makes with each β string. */
  private readonly rows: Map<number, number>[] = [];
  private readonly members: [number, number][] = [];

  constructor(determinants: readonly Occupation[] = []) {
    for (const determinant of determinants) this.add(determinant);
  }

  get size(): number {
    return this.members.length;
  }

  occupation(index: number): Occupation {
    const [alpha, beta] = this.members[index];
    return [this.strings[0].all[alpha], this.strings[1].all[beta]];
  }

  add([alpha, beta]: Occupation): void {
    this.addStrings(this.strings[0].numberOf(alpha), this.strings[1].numberOf(beta));
  }

  /** Adds the single and double excitations of a determinant that have its irrep. */
  addExcitations(determinant: Occupation, irreps: readonly number[]): void {
    const [alphas, betas] = determinant.map((string, spin) => {
      const empty = range(0, irreps.length).filter((p) => !string.includes(p));
      return [0, 1, 2].map((level) =>
        choices(string, level).flatMap((holes) =>
          choices(empty, level).map((particles) => ({
            number: this.strings[spin].numberOf(
              [...string.filter((p) => !holes.includes(p)), ...particles].sort((p, q) => p - q),
            ),
            irrep: [...holes, ...particles].reduce((product, p) => product ^ irreps[p], 0),
          })),
        ),
      );
    });
    for (const [alphaLevel, betaLevel] of PARTS) {
      for (const alpha of alphas[alphaLevel]) {
        for (const beta of betas[betaLevel]) if (alpha.irrep === beta.irrep) this.addStrings(alpha.number, beta.number);
      }
    }
  }

  /** Like `apply` and `dense`, it includes the Hamiltonian's constant. */
  diagonal(hamiltonian: ActiveHamiltonian): Float64Array {
    const repulsion = (left: readonly number[], right: readonly number[], exchange: number): number => {
      let total = 0;
      for (const p of left) {
        for (const q of right)
          total +=
            twoElectronIntegral(hamiltonian, p, p, q, q) - exchange * twoElectronIntegral(hamiltonian, p, q, q, p);
      }
      return total;
    };
    const own = this.strings.map(({ all }) =>
      all.map((string) =>
        string.reduce((total, p) => total + at(hamiltonian.one, p, p), repulsion(string, string, 1) / 2),
      ),
    );
    return Float64Array.from(
      this.members,
      ([alpha, beta], index) =>
        hamiltonian.constant + own[0][alpha] + own[1][beta] + repulsion(...this.occupation(index), 0),
    );
  }

  apply(hamiltonian: ActiveHamiltonian, vector: Float64Array): Float64Array {
    const image = vector.map((value) => hamiltonian.constant * value);
    this.forEachElement(
      hamiltonian,
      (column) => vector[column] !== 0,
      (row, column, value) => (image[row] += value * vector[column]),
    );
    return image;
  }

  dense(hamiltonian: ActiveHamiltonian): Matrix {
    const matrix = zeros(this.size);
    for (let index = 0; index < this.size; index++) matrix.data[index * (this.size + 1)] = hamiltonian.constant;
    this.forEachElement(
      hamiltonian,
      () => true,
      (row, column, value) => (matrix.data[row * this.size + column] += value),
    );
    return matrix;
  }

  private addStrings(alpha: number, beta: number): void {
    const row = (this.rows[alpha] ??= new Map());
    if (!row.has(beta)) row.set(beta, this.members.push([alpha, beta]) - 1);
  }

  /** An element may come in several parts, which add up. */
  private forEachElement(
    hamiltonian: ActiveHamiltonian,
    isWanted: (column: number) => boolean,
    visit: (row: number, column: number, value: number) => void,
  ): void {
    for (const [alphaCount, betaCount] of PARTS) {
      const betaRemovals = this.strings[1].removals(betaCount);
      const byAlphaRemnant: { alpha: number; removal: Removal }[][] = [];
      this.strings[0].removals(alphaCount).forEach((own, alpha) => {
        for (const removal of own) (byAlphaRemnant[removal.remnant] ??= []).push({ alpha, removal });
      });
      const isOneBody = alphaCount + betaCount === 1;
      const exchanges = alphaCount !== betaCount;
      for (const family of byAlphaRemnant) {
        // Four numbers for each member of a group: its determinant, its sign, and the orbitals taken from it.
        const groups = new Map<number, number[]>();
        for (const { alpha, removal } of family) {
          for (const [beta, determinant] of this.rows[alpha] ?? []) {
            for (const { remnant, orbitals, sign } of betaRemovals[beta]) {
              const group = groups.get(remnant) ?? [];
              if (group.length === 0) groups.set(remnant, group);
              group.push(
                determinant,
                sign * removal.sign,
                removal.orbitals[0] ?? orbitals[0],
                orbitals.at(-1) ?? removal.orbitals[alphaCount - 1],
              );
            }
          }
        }
        for (const group of groups.values()) {
          for (let ket = 0; ket < group.length; ket += 4) {
            if (!isWanted(group[ket])) continue;
            const r = group[ket + 2];
            const s = group[ket + 3];
            for (let bra = 0; bra < group.length; bra += 4) {
              const p = group[bra + 2];
              const q = group[bra + 3];
              let value = isOneBody ? at(hamiltonian.one, p, r) : twoElectronIntegral(hamiltonian, p, r, q, s);
              if (exchanges && !isOneBody) value -= twoElectronIntegral(hamiltonian, p, s, q, r);
              visit(group[bra], group[ket], group[bra + 1] * group[ket + 1] * value);
            }
          }
        }
      }
    }
  }
}
