/** Evaluates the terms of ⟨(V - ⟨V⟩) P⟩. Each is one einsum over the orbitals that its densities leave nonzero. */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { combine, fromBasis, type Matrix, pick, transposeTimes } from "../../math/matrix.ts";
import { dot, range, sum } from "../../math/vector.ts";
import type { Dimer } from "./dimer.ts";
import { commutator, type Operand, type Product, twoBodyProducts } from "./exchange-terms.ts";
import { coefficientsOf, type Monomer } from "./monomer.ts";
import type { Electrostatics } from "./polarisation.ts";

/** A part of the first-order wave function: the operator K on one monomer or on both. */
export interface Amplitudes {
  directions: ("up" | "down" | undefined)[];
  /** Over the pairs of each monomer that has a direction. It is called once. */
  values: () => Matrix;
}

/** An index of an integral. It runs over one monomer's occupied orbitals, or over all of them. */
interface Leg {
  side: number;
  isWide: boolean;
}

interface Term {
  factor: number;
  operands: Operand[];
  integral: { letters: string; legs: Leg[] };
  ranges: Record<string, [number, number]>;
}

const inCaseOf = (side: number, letters: string): string => (side === 0 ? letters : letters.toUpperCase());
const sideOf = (letter: string): number => (letter === letter.toLowerCase() ? 0 : 1);

export class Exchange implements Disposable {
  /** ⟨P⟩ */
  readonly overlap: number;
  private readonly scope = new Scope();
  private readonly S: Tensor;
  private readonly products: ReturnType<typeof twoBodyProducts>[];
  private readonly spinFactor: number;
  /** Two more Cholesky vectors on each side, over basis functions, which bring in the nuclei and take out ⟨V⟩. */
  private readonly extraVectors: Matrix[][];
  private readonly halves = new Map<string, Tensor>();

  constructor(
    private readonly dimer: Dimer,
    private readonly monomers: Monomer[],
    electrostatics: Electrostatics,
    multiplicity: number,
  ) {
    const { hamiltonian, attractions, fragments } = dimer;
    const [a, b] = monomers;
    const S = transposeTimes(coefficientsOf(a), hamiltonian.overlap, coefficientsOf(b));
    this.S = this.scope.matrix(S);
    this.products = monomers.map((monomer) => twoBodyProducts(this.scope, monomer));
    const [total, first, second] = [multiplicity, ...fragments.map((own) => own.multiplicity)].map((m) => (m - 1) / 2);
    this.spinFactor =
      first * second && (total * (total + 1) - first * (first + 1) - second * (second + 1)) / (2 * first * second);
    const [unitA, unitB] = monomers.map(({ occupations }) => combine([1 / sum(occupations), hamiltonian.overlap]));
    const constant = electrostatics.nuclear - electrostatics.energy;
    this.extraVectors = [
      [unitA, combine([1, attractions[1]], [constant, unitA])],
      [attractions[0], unitB],
    ];
    const charge = sum(
      S.data.map((s, index) => s * s * a.occupations[Math.floor(index / S.columns)] * b.occupations[index % S.columns]),
    );
    const activeOverlap = pick(S, range(a.inactive, a.occupied), range(b.inactive, b.occupied));
    this.overlap =
      -0.5 * (charge + this.spinFactor * dot(a.spinDensity.data, fromBasis(b.spinDensity, activeOverlap).data));
  }

  /** ⟨0| (V - ⟨V⟩) P |Ψ⟩ for each Ψ, given as its parts. A part without directions is the unperturbed state. */
  async elements(functions: Amplitudes[][], task: Task): Promise<number[]> {
    using scope = this.scope.child();
    const groups = new Map<string, (Term & { index: number })[]>();
    functions.forEach((parts, index) => {
      for (const term of parts.flatMap((part) => this.termsOf(scope, part))) {
        const key = JSON.stringify(term.integral.legs);
        groups.set(key, [...(groups.get(key) ?? []), { ...term, index }]);
      }
    });
    const totals = scope.zeros([functions.length]);
    for (const [done, terms] of [...groups.values()].entries()) {
      using work = scope.child();
      const tensor = this.integrals(work, terms[0].integral.legs);
      for (const { factor, operands, integral, ranges, index } of terms) {
        await task.fraction(done / groups.size);
        const all = [{ letters: integral.letters, tensor, starts: [0, 0, 0, 0] }, ...operands];
        const cut = all.map(({ letters, tensor, starts }) =>
          [...letters].reduce(
            (view, letter, axis) =>
              view.slice(axis, ranges[letter][0] - starts[axis], ranges[letter][1] - starts[axis]),
            tensor,
          ),
        );
        work.addEinsum(totals.at(index), factor, `${all.map(({ letters }) => letters).join()}->`, ...cut);
      }
    }
    return Array.from(totals.data);
  }

  [Symbol.dispose](): void {
    this.scope[Symbol.dispose]();
  }

  private termsOf(scope: Scope, { directions, values }: Amplitudes): Term[] {
    const excited = this.monomers.filter((_, side) => directions[side]);
    const shape = excited.flatMap(({ occupied, inactive, occupations }) => [occupied, occupations.length - inactive]);
    const amplitudes = {
      tensor: scope.tensor(values().data, shape),
      starts: excited.flatMap(({ inactive }) => [0, inactive]),
    };
    return (["charge", "spin"] as const).flatMap((channel) => {
      const weight = -0.5 * (channel === "spin" ? this.spinFactor : 1);
      const [left, right] = this.products.map((own, side) => {
        const direction = directions[side];
        return direction ? commutator(own[channel], direction) : own[channel];
      });
      return weight === 0 ? [] : left.flatMap((a) => right.flatMap((b) => this.join([a, b], weight, amplitudes) ?? []));
    });
  }

  /** Nothing if some index has no orbital left. */
  private join(products: Product[], weight: number, amplitudes: Omit<Operand, "letters">): Term | undefined {
    const operands = products.flatMap(({ densities, isContracted }, side) => [
      ...densities.map((density) => ({ ...density, letters: inCaseOf(side, density.letters) })),
      ...(isContracted ? [] : [{ letters: side === 0 ? "rS" : "sR", tensor: this.S, starts: [0, 0] }]),
    ]);
    operands.push({
      ...amplitudes,
      letters: products.map(({ excitation = "" }, side) => inCaseOf(side, excitation)).join(""),
    });
    const ranges: Term["ranges"] = {};
    for (const { letters, tensor, starts } of operands) {
      for (const [axis, letter] of [...letters].entries()) {
        const [start, end] = ranges[letter] ?? [0, Infinity];
        ranges[letter] = [Math.max(start, starts[axis]), Math.min(end, starts[axis] + tensor.shape[axis])];
      }
    }
    if (Object.values(ranges).some(([start, end]) => start >= end)) return undefined;
    const isWide = (letter: string): boolean => ranges[letter][1] > this.monomers[sideOf(letter)].occupied;
    // δ_qr and an overlap turn the integral's q into an orbital of the other monomer. Each pair has its narrow leg first.
    const letters = products.flatMap(({ isContracted }, side) =>
      [inCaseOf(side, "p"), isContracted ? inCaseOf(1 - side, "s") : inCaseOf(side, "q")].sort(
        (x, y) => +isWide(x) - +isWide(y),
      ),
    );
    const legs = letters.map((letter) => ({ side: sideOf(letter), isWide: isWide(letter) }));
    return {
      factor: weight * products[0].factor * products[1].factor,
      operands,
      ranges,
      integral: { letters: letters.join(""), legs },
    };
  }

  private orbitalsOf({ side, isWide }: Leg): Matrix {
    return coefficientsOf(this.monomers[side], 0, isWide ? undefined : this.monomers[side].occupied);
  }

  /** [P, i, j] for a narrow i. */
  private vectorsOf([narrow, other]: Leg[]): Tensor {
    const key = `${narrow.side} ${other.side}`;
    const wide = this.orbitalsOf({ ...other, isWide: true });
    const whole =
      this.halves.get(key) ?? this.dimer.hamiltonian.twoElectron.transform(this.scope, this.orbitalsOf(narrow), wide);
    this.halves.set(key, whole);
    return other.isWide ? whole : whole.slice(2, 0, this.monomers[other.side].occupied);
  }

  /** (ij|kl), with A's electron on the left. At most two legs are wide. */
  private integrals(owner: Scope, legs: Leg[]): Tensor {
    const pairs = [legs.slice(0, 2), legs.slice(2)];
    const wide = pairs.findIndex(([first]) => first.isWide);
    using scope = owner.child();
    let integrals: Tensor;
    if (wide < 0) integrals = owner.einsum("Pij,Pkl->ijkl", ...pairs.map((pair) => this.vectorsOf(pair)));
    else {
      const weights = scope.copy(this.vectorsOf(pairs[1 - wide]));
      const [count, ...narrow] = weights.shape;
      const [left, right] = pairs[wide].map((leg) => this.orbitalsOf(leg));
      integrals = this.dimer.hamiltonian.twoElectron
        .combined(scope, weights.reshape([count, narrow[0] * narrow[1]]))
        .transform(owner, left, right)
        .reshape([...narrow, left.columns, right.columns])
        .transpose(wide === 0 ? [2, 3, 0, 1] : [0, 1, 2, 3]);
    }
    for (const extra of [0, 1]) {
      const factors = pairs.map(([i, j], side) =>
        scope.matrix(transposeTimes(this.orbitalsOf(i), this.extraVectors[side][extra], this.orbitalsOf(j))),
      );
      scope.addEinsum(integrals, 1, "ij,kl->ijkl", ...factors);
    }
    return integrals;
  }
}
