import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Task } from "../../compute/task.ts";
import { combine, type Matrix } from "../../math/matrix.ts";
import { ascendingOrder, range } from "../../math/vector.ts";
import type { ActiveStates, Configuration, LeadingDeterminants, SymmetricDensities } from "../active-space-solver.ts";
import { weightedDensities } from "../determinants/densities.ts";
import { largestCoefficients } from "../determinants/states.ts";
import { oneBodyDensities, packDensity, twoBodyDensity, type Vectors } from "./densities.ts";
import { type Determinants, type Expansion, occupationOf, pickDeterminants } from "./determinants.ts";
import { configurationsOf, spinContamination } from "./spin.ts";
import { DeterminantTable } from "./table.ts";

const DETERMINANTS_DESCRIBED = 5000;
const DETERMINANTS_FOLLOWED = 400;

/** The states as they were on the way, at a looser threshold if the rule has one. */
export interface SelectionLevel {
  threshold?: number;
  expansions: Expansion[];
}

/** Selected CI vectors, seen through the solver interface. They are plain data, and hold nothing in the heap. */
export class SelectedStates implements ActiveStates {
  readonly states: { energy: number; irrep: number }[];
  /** For each state, its expansion and its place there. */
  readonly roots: { expansion: Expansion; root: number }[];

  constructor(
    /** The one that the states were last solved for. */
    readonly hamiltonian: ActiveHamiltonian,
    /** Of α and β electrons. */
    readonly counts: readonly [number, number],
    readonly expansions: readonly Expansion[],
    readonly levels: readonly SelectionLevel[],
    readonly lowestByIrrep: Map<number, number>,
    readonly converged: boolean,
    readonly uncertainty?: number,
  ) {
    const all = expansions.flatMap((expansion) =>
      expansion.energies.map((energy, root) => ({ expansion, root, energy })),
    );
    const sorted = ascendingOrder(
      all.map(({ energy }) => energy),
      1e-9,
    ).map((index) => all[index]);
    this.roots = sorted;
    this.states = sorted.map(({ energy, expansion }) => ({ energy, irrep: expansion.irrep }));
  }

  /** A state's determinants and their coefficients. A `DeterminantTable` of them looks a coefficient up. */
  waveFunction(state: number): { determinants: Determinants; coefficients: Float64Array } {
    const { expansion, root } = this.roots[state];
    return { determinants: expansion.determinants, coefficients: expansion.vectors[root] };
  }

  oneBody(bra: number, ket: number): { alpha: Matrix; beta: Matrix } {
    return oneBodyDensities(this.side(bra), this.side(ket));
  }

  twoBody(bra: number, ket: number, task: Task): Promise<Float64Array> {
    return twoBodyDensity(this.side(bra), this.side(ket), task);
  }

  async averagedDensities(weights: readonly number[], task: Task): Promise<SymmetricDensities> {
    const terms: [number, SymmetricDensities][] = [];
    for (const expansion of this.expansions) {
      const own = range(0, weights.length).filter(
        (state) => this.roots[state].expansion === expansion && weights[state] > 0,
      );
      if (own.length === 0) continue;
      const vectors = own.map((state) =>
        this.waveFunction(state).coefficients.map((value) => Math.sqrt(weights[state]) * value),
      );
      const side = { determinants: expansion.determinants, vectors };
      const { alpha, beta } = oneBodyDensities(side, side);
      terms.push([
        1,
        { one: combine([1, alpha], [1, beta]), two: packDensity(await twoBodyDensity(side, side, task), alpha.rows) },
      ]);
    }
    return weightedDensities(terms);
  }

  spinSquared(state: number): number {
    const { determinants, coefficients } = this.waveFunction(state);
    using table = new DeterminantTable(determinants);
    const spin = (this.counts[0] - this.counts[1]) / 2;
    return spin * (spin + 1) + spinContamination(table, coefficients);
  }

  configurations(state: number, count: number): Configuration[] {
    const { determinants, coefficients } = this.waveFunction(state);
    const largest = largestCoefficients(coefficients, DETERMINANTS_DESCRIBED);
    const { distinct, places } = configurationsOf(pickDeterminants(determinants, largest));
    const weights = new Float64Array(distinct.size);
    largest.forEach((index, rank) => (weights[places[rank]] += coefficients[index] ** 2));
    return largestCoefficients(weights, count).map((place) => {
      const [open, closed] = occupationOf(distinct, place);
      const letters = range(0, distinct.orbitals).map((p) => (closed.includes(p) ? 2 : Number(open.includes(p))));
      return { occupation: letters.join(""), weight: weights[place] };
    });
  }

  leadingDeterminants(state: number): LeadingDeterminants {
    const { determinants, coefficients } = this.waveFunction(state);
    const largest = largestCoefficients(coefficients, DETERMINANTS_FOLLOWED);
    const occupations = largest.map((index) => occupationOf(determinants, index));
    const strings = new Map(occupations.flat().map((string) => [string.join(), [...string]]));
    const names = [...strings.keys()];
    return {
      strings: [...strings.values()],
      terms: occupations.map(([alpha, beta], rank) => [
        names.indexOf(alpha.join()),
        names.indexOf(beta.join()),
        coefficients[largest[rank]],
      ]),
    };
  }

  private side(state: number): Vectors {
    const { determinants, coefficients } = this.waveFunction(state);
    return { determinants, vectors: [coefficients] };
  }
}
