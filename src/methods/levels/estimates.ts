/** Where each harmonic state should end, by second-order perturbation theory. It only chooses guesses and windows. */
import { type ForceField, powersOf, taylorDivisor } from "../../chemistry/force-field.ts";
import { ResolventError } from "../../compute/errors.ts";
import { coordinatePowers, type OscillatorChain } from "../../manybody/networks/oscillators.ts";
import { at, type Matrix } from "../../math/matrix.ts";
import { dot, range } from "../../math/vector.ts";

export interface Estimate {
  quanta: number[];
  irrep: number;
  /** Above the ground state. */
  excitation: number;
}

/** As a share of it, how far an excitation may lie from the sum of its fundamentals. */
const NONADDITIVITY = 0.05;
const [MOST_LISTED, MOST_ESTIMATED] = [5e6, 2e4];

export class LevelEstimates {
  private readonly terms: { coefficient: number; order: number; powers: [number, number][] }[];
  private readonly q: Matrix[];
  private readonly ground: number;
  private readonly fundamentals: number[];

  constructor(
    private readonly field: ForceField,
    private readonly chain: OscillatorChain,
  ) {
    this.q = coordinatePowers(Math.max(...chain.functions), 4);
    this.terms = field.terms
      .map(({ modes, value }) => ({
        coefficient: value / taylorDivisor(modes),
        order: modes.length,
        powers: powersOf(modes),
      }))
      .filter(({ order, powers }) => order <= 3 || (order === 4 && powers.every(([, power]) => power % 2 === 0)));
    const none = field.frequencies.map(() => 0);
    this.ground = this.energy(none);
    this.fundamentals = field.frequencies.map((frequency, mode) =>
      Math.max(frequency / 2, this.energy(none.with(mode, 1)) - this.ground),
    );
  }

  of(quanta: number[]): Estimate {
    return { quanta, irrep: this.chain.irrepOf(quanta), excitation: this.energy(quanta) - this.ground };
  }

  /** All that should end between two excitation energies, ascending. */
  between(low: number, high: number, irrep?: number): Estimate[] {
    const [{ fundamentals, chain }, found] = [this, [] as number[][]];
    const quanta = fundamentals.map(() => 0);
    let listed = 0;
    const visit = (first: number, total: number): void => {
      if (total >= low * (1 - NONADDITIVITY) && (irrep ?? chain.irrepOf(quanta)) === chain.irrepOf(quanta))
        found.push([...quanta]);
      if (++listed > MOST_LISTED || found.length > MOST_ESTIMATED)
        throw new ResolventError(
          `Around ${high.toFixed(0)} cm⁻¹ above the ground state, this force field has too many levels to tell apart. Look lower.`,
        );
      for (let mode = first; mode < quanta.length; mode++) {
        if (++quanta[mode] < chain.functions[mode] && total + fundamentals[mode] <= high * (1 + NONADDITIVITY))
          visit(mode, total + fundamentals[mode]);
        quanta[mode]--;
      }
    };
    visit(0, 0);
    return found
      .map((own) => this.of(own))
      .filter(({ excitation }) => excitation >= low && excitation <= high)
      .sort((a, b) => a.excitation - b.excitation);
  }

  /** At least `count` of those that lie nearest to an excitation energy, if there are so many, and the nearest first. */
  around(excitation: number, count: number, irrep?: number): Estimate[] {
    const highest = 2 * dot(this.chain.functions, this.field.frequencies) + Math.abs(excitation);
    const distance = (estimate: Estimate): number => Math.abs(estimate.excitation - excitation);
    for (let reach = Math.min(...this.fundamentals) / 8; ; reach *= 1.25) {
      const found = this.between(excitation - reach, excitation + reach, irrep);
      if (found.length >= count || reach > highest) return found.sort((a, b) => distance(a) - distance(b));
    }
  }

  /** Each coupling shifts the state as it would in a pair of levels, which stays finite at a resonance. */
  private energy(quanta: readonly number[]): number {
    const couplings = new Map<string, { gap: number; element: number }>();
    const { frequencies } = this.field;
    for (const { coefficient, order, powers } of this.terms) {
      let paths = [{ key: "", gap: 0, element: coefficient }];
      for (const [mode, power] of powers) {
        const [n, steps] = [quanta[mode], order > 3 ? [0] : range(0, power + 1).map((k) => 2 * k - power)];
        paths = steps
          .filter((step) => n + step >= 0 && n + step < this.chain.functions[mode])
          .flatMap((step) =>
            paths.map(({ key, gap, element }) => ({
              key: step ? `${key}${mode}:${step} ` : key,
              gap: gap - step * frequencies[mode],
              element: element * at(this.q[power], n + step, n),
            })),
          );
      }
      for (const { key, gap, element } of paths)
        couplings.set(key, { gap, element: element + (couplings.get(key)?.element ?? 0) });
    }
    return [...couplings].reduce(
      (energy, [key, { gap, element }]) =>
        energy + (key ? Math.sign(gap) * Math.hypot(gap / 2, element) - gap / 2 : element),
      dot(quanta, frequencies),
    );
  }
}
