/** Normal modes as the sites of a chain (Baiardi, Stein, Barone and Reiher, J. Chem. Theory Comput. 13, 3764, 2017). */
import { type ForceField, powersOf, taylorDivisor } from "../../chemistry/force-field.ts";
import type { Task } from "../../compute/task.ts";
import { diagonalMatrix, identity, type Matrix, multiply, pick, tabulate } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { type DenseSite, denseMpo, type DenseTerm } from "./dense-mpo.ts";
import type { Mpo } from "./mpo.ts";
import { Site } from "./sites.ts";
import { abelianSymmetry, type Charge, chargeOf, VACUUM } from "./symmetry.ts";

/** q⁰ to q^highest over the lowest functions. They are multiplied in a larger basis, since powers of a cropped q are wrong. */
export function coordinatePowers(functions: number, highest: number): Matrix[] {
  const size = functions + highest;
  const q = tabulate(size, size, (bra, ket) => (Math.abs(bra - ket) === 1 ? Math.sqrt(Math.max(bra, ket) / 2) : 0));
  const powers = [identity(size)];
  for (let power = 0; power < highest; power++) powers.push(multiply(powers[power], q));
  return powers.map((matrix) => pick(matrix, range(0, functions)));
}

export class OscillatorChain {
  readonly sites: Site[];

  /** By mode: its irrep, and its number of oscillator functions. */
  constructor(
    readonly irreps: readonly number[],
    readonly functions: readonly number[],
  ) {
    const symmetry = abelianSymmetry();
    this.sites = functions.map(
      (count, mode) =>
        new Site(
          symmetry,
          range(0, count).map((n) => this.chargeIn(mode, n)),
        ),
    );
  }

  irrepOf(quanta: readonly number[]): number {
    return quanta.reduce((total, n, mode) => (n % 2 ? total ^ this.irreps[mode] : total), 0);
  }

  /** The Hamiltonian over `unit`. */
  hamiltonian({ frequencies, terms }: ForceField, unit: number, task: Task): Promise<Mpo> {
    const highest = terms.reduce((most, { modes }) => Math.max(most, modes.length), 0);
    const chain = this.sites.map((site, mode): DenseSite => {
      const count = this.functions[mode];
      const powers = coordinatePowers(count, highest).map((matrix, k) => ({ charge: this.chargeIn(mode, k), matrix }));
      const harmonic = { charge: VACUUM, matrix: diagonalMatrix(range(0, count).map((n) => n + 0.5)) };
      return { site, operators: [...powers, harmonic] };
    });
    const all = [
      ...frequencies.map((frequency, mode): DenseTerm => ({
        coefficient: frequency / unit,
        factors: [[mode, highest + 1]],
      })),
      ...terms.map(({ modes, value }) => ({
        coefficient: value / taylorDivisor(modes) / unit,
        factors: powersOf(modes),
      })),
    ];
    return denseMpo(chain, all, task);
  }

  /** Of n quanta, or of qⁿ. */
  private chargeIn(mode: number, n: number): Charge {
    return chargeOf(0, 0, n % 2 ? this.irreps[mode] : 0);
  }
}
