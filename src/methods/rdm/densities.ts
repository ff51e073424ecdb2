/**
 * The unknowns: the one- and two-electron density matrices, coupled as in Verstichel and others, Phys. Rev. A 80, 032508
 * (2009), whose equation numbers are used in this folder. ρ is a variable of its own, tied to Γ by equalities, because writing
 * it as a sum over Γ would fill in every block.
 */
import { pairCount, pairIndex } from "../../math/combinatorics.ts";
import { type Affine, type AffinePart, affineSum, ZERO } from "../../math/semidefinite/problem.ts";
import { remembered, sixJ } from "../../math/wigner.ts";
import {
  type Channel,
  channelsOf,
  type Coupling,
  couplingsOf,
  degeneracy,
  type Level,
  levelsOf,
  likeLevels,
  type Sector,
  swapPhase,
} from "./levels.ts";

/** A two-body matrix between the coupled pairs (a, b) and (c, d) of eq. 28, which are not normalised when a = b. */
export type PairMatrix<Value> = (coupling: Coupling, a: number, b: number, c: number, d: number) => Value;
export type LevelMatrix<Value> = (a: number, c: number) => Value;

/** A member of a set whose packed triangle of variables starts at `first`. */
interface Place {
  first: number;
  index: number;
}

const orbitalRecoupling = remembered(sixJ);
const SPIN_RECOUPLING = [0, 1].map((S) => [0, 1].map((other) => sixJ(0.5, 0.5, S, 0.5, 0.5, other)));

function variableAt(row: Place | undefined, column: Place | undefined, factor: number): Affine {
  if (!row || row.first !== column?.first) return ZERO;
  return { constant: 0, variables: [row.first + pairIndex(row.index, column.index)], factors: [factor] };
}

/** The norm of a coupled pair. */
export function pairNorm(a: number, b: number): number {
  return a === b ? Math.SQRT2 : 1;
}

export class Densities {
  readonly levels: Level[];
  readonly channels: Channel[];
  readonly count: number = 0;
  private readonly levelPlaces: Place[] = [];
  private readonly pairPlaces = new Map<number, Place>();

  constructor(readonly sector: Sector) {
    this.levels = levelsOf(sector);
    this.channels = channelsOf(this.levels, "particles");
    for (const channel of this.channels) {
      channel.pairs.forEach(([a, b], index) =>
        this.pairPlaces.set(this.keyOf(channel, a, b), { first: this.count, index }),
      );
      this.count += pairCount(channel.pairs.length);
    }
    for (const set of likeLevels(this.levels)) {
      set.forEach((a, index) => (this.levelPlaces[a] = { first: this.count, index }));
      this.count += pairCount(set.length);
    }
  }

  /** For each spin orbital of the level (eq. 18). */
  readonly rho: LevelMatrix<Affine> = (a, c) => variableAt(this.levelPlaces[a], this.levelPlaces[c], 1);

  /** Eq. 27. */
  readonly gamma: PairMatrix<Affine> = (coupling, a, b, c, d) => {
    const { levels, pairPlaces } = this;
    const factor = (p: number, q: number): number =>
      p > q ? swapPhase(coupling, levels[p], levels[q]) : pairNorm(p, q);
    return variableAt(
      pairPlaces.get(this.keyOf(coupling, a, b)),
      pairPlaces.get(this.keyOf(coupling, c, d)),
      factor(a, b) * factor(c, d),
    );
  };

  /** The two-hole matrix: eq. 30 with the exchange terms that it lacks in print. */
  readonly q: PairMatrix<Affine> = (coupling, a, b, c, d) => {
    const parts: AffinePart[] = [this.gamma(coupling, a, b, c, d)];
    const addDirect = (r: number, s: number, sign: number): void => {
      if (a === r && b === s) parts.push(sign);
      if (b === s) parts.push([-sign, this.rho(a, r)]);
      if (a === r) parts.push([-sign, this.rho(b, s)]);
    };
    addDirect(c, d, 1);
    addDirect(d, c, swapPhase(coupling, this.levels[c], this.levels[d]));
    return affineSum(parts);
  };

  /** The particle-hole matrix, eq. 34. */
  readonly g: PairMatrix<Affine> = ({ L, S }, a, b, c, d) => {
    const [first, second, third, fourth] = [a, b, c, d].map((level) => this.levels[level]);
    const parts = couplingsOf(first, fourth).map((other): AffinePart => {
      const spinPart = first.spin ? 1 : SPIN_RECOUPLING[S][other.S];
      const orbitalPart = orbitalRecoupling(first.l, second.l, L, third.l, fourth.l, other.L);
      return [-degeneracy(other) * spinPart * orbitalPart, this.gamma(other, a, d, c, b)];
    });
    return affineSum(b === d ? [this.rho(a, c), ...parts] : parts);
  };

  /** The variables' values for given matrices. */
  pack(rho: LevelMatrix<number>, gamma: PairMatrix<number>): Float64Array {
    const x = new Float64Array(this.count);
    const set = ({ variables, factors }: Affine, value: number): number => (x[variables[0]] = value / factors[0]);
    for (const levels of likeLevels(this.levels))
      for (const a of levels) for (const c of levels) set(this.rho(a, c), rho(a, c));
    for (const channel of this.channels) {
      channel.pairs.forEach(([a, b], row) => {
        for (const [c, d] of channel.pairs.slice(0, row + 1))
          set(this.gamma(channel, a, b, c, d), gamma(channel, a, b, c, d));
      });
    }
    return x;
  }

  /** The expectation value of an operator with these one-body and antisymmetrised two-body elements (eq. 5). */
  expectation(constant: number, one: LevelMatrix<number>, two: PairMatrix<number>): Affine {
    const factors = this.pack(one, two);
    const repeat = (first: number, order: number, times: number): void => {
      for (let row = 0, k = first; row < order; row++) {
        for (let column = 0; column <= row; column++) factors[k++] *= row === column ? times : 2 * times;
      }
    };
    for (const channel of this.channels) {
      const { first } = this.pairPlaces.get(this.keyOf(channel, ...channel.pairs[0])) as Place;
      repeat(first, channel.pairs.length, degeneracy(channel));
    }
    for (const set of likeLevels(this.levels))
      repeat(this.levelPlaces[set[0]].first, set.length, this.levels[set[0]].size);
    return { constant, variables: [...factors.keys()], factors: [...factors] };
  }

  /** Adds the exchange term to a matrix between distinguishable particles. */
  antisymmetrised(direct: PairMatrix<number>): PairMatrix<number> {
    const { levels } = this;
    return (coupling, a, b, c, d) =>
      direct(coupling, a, b, c, d) + swapPhase(coupling, levels[c], levels[d]) * direct(coupling, a, b, d, c);
  }

  private keyOf({ L, S }: Coupling, a: number, b: number): number {
    return 64 * pairIndex(a, b) + 2 * L + S;
  }
}
