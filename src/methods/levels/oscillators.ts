/** A force field as a problem for the searches. */
import type { ForceField, ModeSymmetry } from "../../chemistry/force-field.ts";
import type { Task } from "../../compute/task.ts";
import { sampledProducts } from "../../manybody/networks/coefficients.ts";
import { likelyState } from "../../manybody/networks/combinations.ts";
import type { Mpo } from "../../manybody/networks/mpo.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { OscillatorChain } from "../../manybody/networks/oscillators.ts";
import { chargeOf } from "../../manybody/networks/symmetry.ts";
import { seededRandom } from "../../math/random.ts";
import { range } from "../../math/vector.ts";
import { LevelEstimates } from "./estimates.ts";
import type { EnergyScale, Interval, LevelProblem } from "./problem.ts";
import { quantaLabel } from "./quanta.ts";

export interface VibrationalModel extends ModeSymmetry {
  field: ForceField;
  /** Of each mode. */
  functions: number[];
}

/** A harmonic state is a guess if its estimate misses the window by no more than this share of its excitation. */
const ESTIMATE_ERROR = 0.004;
/** A configuration of weight 1% is then missed once in 20000 times. */
const DRAWS = 1000;
const CONFIGURATIONS_KEPT = 5;

export class Oscillators implements EnergyScale {
  readonly unit = "cm-1";
  readonly offset = 0;
  /** With the highest frequency as the MPO's unit, its values are of the size that the solvers expect of hartrees. */
  readonly scale: number;
  readonly chain: OscillatorChain;
  readonly estimates: LevelEstimates;

  constructor(readonly model: VibrationalModel) {
    this.scale = Math.max(...model.field.frequencies);
    this.chain = new OscillatorChain(model.irreps, model.functions);
    this.estimates = new LevelEstimates(model.field, this.chain);
  }

  hamiltonian(task: Task, field = this.model.field): Promise<Mpo> {
    return this.chain.hamiltonian(field, this.scale, task);
  }

  harmonicState(quanta: readonly number[]): Mps {
    const likelihoods = this.model.functions.map((count, mode) =>
      range(0, count).map((n) => Number(n === quanta[mode])),
    );
    return likelyState(this.chain.sites, chargeOf(0, 0, this.chain.irrepOf(quanta)), { dimension: 1, likelihoods })!;
  }

  /**
   * Random states that share their bases. Each mode gets a random limit, no lower than the quanta that an excitation energy
   * can pay for, and below it a Boltzmann weight, which treats all states of that energy alike.
   */
  randomStates(
    irrep: number,
    excitation: number,
    sizes: { dimension: number; roots?: number },
    random: () => number,
  ): Mps | undefined {
    const { functions, field } = this.model;
    const temperature = Math.max(excitation, this.scale / 4);
    const likelihoods = field.frequencies.map((frequency, mode) => {
      const least = Math.ceil(temperature / frequency) + 1;
      const limit = least + Math.floor(random() * Math.max(0, functions[mode] - least));
      return range(0, functions[mode]).map((n) => (n > limit ? 0 : Math.exp((-n * frequency) / temperature)));
    });
    const seed = Math.floor(2 ** 31 * random());
    return likelyState(this.chain.sites, chargeOf(0, 0, irrep), { ...sizes, likelihoods, seed });
  }

  problem(
    { mpo, groundEnergy, irreps }: Pick<LevelProblem, "mpo" | "groundEnergy" | "irreps">,
    { bondDimension: dimension, seed }: { bondDimension: number; seed: number },
  ): LevelProblem {
    const { unit, scale, offset } = this;
    const guesses = (irrep: number, [low, high]: Interval): Mps[] => {
      const margin = ESTIMATE_ERROR * Math.abs(high - groundEnergy);
      return this.estimates
        .between(low - groundEnergy - margin, high - groundEnergy + margin, irrep)
        .map(({ quanta }) => this.harmonicState(quanta));
    };
    return {
      ...{ mpo, unit, scale, offset, groundEnergy, irreps, guesses },
      bestWidth: 1,
      labels: this.model.group.irreps,
      probe: (irrep, [, high], random) => this.randomStates(irrep, high - groundEnergy, { dimension }, random),
      assign: (state) =>
        sampledProducts(state, DRAWS, seededRandom(seed))
          .map(({ states, coefficient }) => ({ label: quantaLabel(states), weight: coefficient ** 2 }))
          .sort((a, b) => b.weight - a.weight)
          .slice(0, CONFIGURATIONS_KEPT),
    };
  }
}
