/** What lies outside a selected space: the determinants worth adding, and the second-order energy of all of them. */
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import { type Matrix, tabulate } from "../../math/matrix.ts";
import { aliasSampler } from "../../math/random.ts";
import { dot, sum } from "../../math/vector.ts";
import { type Determinants, type Expansion, pickDeterminants } from "./determinants.ts";
import type { SortedIntegrals } from "./integrals.ts";
import { Sources } from "./sources.ts";
import { SUMS_PER_STATE, sweepPerturbers, type SweepOutcome, type SweepSettings } from "./sweep.ts";
import type { DeterminantTable } from "./table.ts";

export type Partition = "en" | "mp";

export interface SecondOrderSettings extends Pick<SweepSettings, "threshold" | "leastGap" | "couples" | "room"> {
  /** That of the amplitudes, their norm and the couplings. Epstein-Nesbet by default. */
  partition?: Partition;
  /** Lists the perturbers with a squared amplitude above `floor` in any state, raising it until `capacity` are enough. */
  listing?: { floor: number; capacity: number };
}

export interface SecondOrder extends Pick<SweepOutcome, "listed" | "amplitudes"> {
  /** `sigma` is the squared norm of the first-order function, and an intruder has an amplitude above 0.3 in it. */
  states: (Record<Partition, number> & { sigma: number; intruders: number })[];
  /** The symmetric second-order effective Hamiltonian among the states, without their own energies. */
  couplings?: Matrix;
  floor: number;
}

export interface SampleSettings {
  draws: number;
  threshold: number;
  /** That of the deterministic part, or Infinity if there is none. */
  looseThreshold: number;
}

/** The determinants that a new step of heat-bath selection may find, for each that it has, before it must look twice. */
const EXPECTED_GROWTH = 6;

export class Perturbers implements Disposable {
  private readonly arena = new Arena();
  /** The length of each determinant's coefficients over the states, which mixing degenerate states does not change. */
  private readonly magnitudes: Float64Array;
  private sources?: Sources;

  /** The table holds the expansion's determinants. */
  constructor(
    private readonly integrals: SortedIntegrals,
    private readonly table: DeterminantTable,
    private readonly expansion: Expansion,
  ) {
    const squares = new Float64Array(expansion.determinants.size);
    for (const vector of expansion.vectors) vector.forEach((value, index) => (squares[index] += value * value));
    this.magnitudes = squares.map(Math.sqrt);
  }

  /** The determinants a outside the space with |H_ai c_i| > threshold for some i. */
  async select(threshold: number, task: Task): Promise<Determinants> {
    const onProgress = (): Promise<void> => task.checkpoint();
    for (let capacity = 20_000 + EXPECTED_GROWTH * this.magnitudes.length; ;) {
      const { chosen, listed } = await this.sweep({ mode: "list", threshold, capacity, onProgress });
      if (chosen <= capacity) return listed;
      capacity = chosen;
    }
  }

  /** E2 = Σ_a (Σ_i H_ai c_i)² / (E0 - E_a), over the terms with |H_ai c_i| > threshold. */
  async secondOrder({ partition, listing, ...rest }: SecondOrderSettings, task: Task): Promise<SecondOrder> {
    const { levels } = this.integrals.diagonals(this.table);
    const barycentres = this.expansion.vectors.map((vector) =>
      dot(
        levels,
        vector.map((value) => value * value),
      ),
    );
    const capacity = listing?.capacity ?? 0;
    for (let floor = listing?.floor ?? Infinity; ;) {
      const { sums, chosen, listed, amplitudes } = await this.sweep({
        ...rest,
        mode: "sum",
        states: this.energies.map((energy, k) => [energy, barycentres[k], floor]),
        isMollerPlesset: partition === "mp",
        capacity,
        onProgress: (fraction) => task.fraction(fraction),
      });
      if (chosen > capacity) {
        floor *= 2 * (chosen / capacity) ** 2;
        continue;
      }
      const count = barycentres.length;
      const states = barycentres.map((_, k) => {
        const [en, mp, sigma, intruders] = sums.subarray(SUMS_PER_STATE * k);
        return { en, mp, sigma, intruders };
      });
      const products = sums.subarray(SUMS_PER_STATE * count);
      const mean = (k: number, l: number): number => (products[k * count + l] + products[l * count + k]) / 2;
      return { states, listed, amplitudes, floor, ...(rest.couples && { couplings: tabulate(count, count, mean) }) };
    }
  }

  /**
   * A source of unbiased samples, for each state, of the Epstein-Nesbet energy at `threshold` less that at
   * `looseThreshold` (Sharma et al., J. Chem. Theory Comput. 13, 1595, 2017, eqs. 10 and 11).
   */
  sampler(settings: SampleSettings, task: Task): (random: () => number) => Promise<number[]> {
    const draw = aliasSampler(this.magnitudes);
    return (random) => {
      const repeats = new Map<number, number>();
      for (let count = 0; count < settings.draws; count++) {
        const index = draw(random);
        repeats.set(index, (repeats.get(index) ?? 0) + 1);
      }
      return this.sample(repeats, settings, task);
    };
  }

  /** The estimate from given draws: how often each determinant came up. */
  async sample(
    repeats: ReadonlyMap<number, number>,
    { draws, ...thresholds }: SampleSettings,
    task: Task,
  ): Promise<number[]> {
    const { magnitudes, integrals } = this;
    const { determinants, vectors } = this.expansion;
    const total = sum(magnitudes);
    const drawn = [...repeats.keys()];
    const over = (value: (index: number, weight: number) => number): Float64Array =>
      Float64Array.from(drawn, (index) => value(index, (repeats.get(index)! * total) / magnitudes[index]));
    const factors = [
      ...vectors.map((vector) => over((index, weight) => weight * vector[index])),
      ...vectors.map((vector) => over((index, weight) => weight * (draws - 1 - weight) * vector[index] ** 2)),
    ];
    using arena = new Arena();
    const sources = new Sources(
      arena,
      integrals,
      pickDeterminants(determinants, drawn),
      over((index) => magnitudes[index]),
      factors,
    );
    const { sums } = await sweepPerturbers(integrals, this.table, sources, {
      ...thresholds,
      mode: "sample",
      states: this.energies.map((energy) => [energy, 0, Infinity]),
      onProgress: () => task.checkpoint(),
    });
    return vectors.map((_, k) => sums[SUMS_PER_STATE * k] / (draws * (draws - 1)));
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private get energies(): number[] {
    return this.expansion.energies.map((energy) => energy - this.integrals.hamiltonian.constant);
  }

  private sweep(settings: SweepSettings): Promise<SweepOutcome> {
    const { determinants, vectors } = this.expansion;
    this.sources ??= new Sources(this.arena, this.integrals, determinants, this.magnitudes, vectors);
    return sweepPerturbers(this.integrals, this.table, this.sources, settings);
  }
}
