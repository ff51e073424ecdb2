/**
 * Perturbative selection (Huron, Malrieu and Rancurel, J. Chem. Phys. 58, 5745, 1973): the configurations with the
 * largest first-order amplitudes join the space. It is aimed, so that the squared norm σ of the first-order function
 * that is left is the same for every state, and the states are all equally good.
 */
import { range } from "../../math/vector.ts";
import { type Determinants, pickDeterminants } from "./determinants.ts";
import type { Partition, SecondOrder } from "./perturbers.ts";
import type { Selection, SelectionRule } from "./selection.ts";
import type { SelectedSpace } from "./space.ts";
import { configurationSizes, configurationsOf } from "./spin.ts";

export interface CipsiSettings {
  sigma: number;
  /** In each irrep. */
  maxDeterminants: number;
  partition: Partition;
  /** Selection screens |H c| no more finely than this. */
  epsilon2: number;
  maxSteps: number;
}

/** σ counts as reached within this factor. */
export const AIM_TOLERANCE = 1.05;
/** A step may multiply a space by this, since amplitudes from a poor state are poor guides. */
const MOST_GROWTH = 4;
/** A space this near to its limit is full. */
const FULL = 0.95;
/** Squared amplitudes are listed down to this share of the last that was taken, and |H c| screened at this share of it. */
const [LISTED_SHARE, SCREENED_SHARE] = [0.01, 0.01];
const FIRST_CUT = 1e-5;

/** The listed perturbers of one space, by configuration. */
class Offer {
  private readonly places: Int32Array;
  private readonly sizes: number[];
  /** For each state: the configurations by falling weight for each determinant, and those weights. */
  private readonly rankings: { order: number[]; weights: Float64Array }[];

  constructor(
    private readonly outcome: SecondOrder,
    excess: number,
  ) {
    const { listed, amplitudes, states } = outcome;
    const { distinct, places } = configurationsOf(listed);
    const sizes = configurationSizes(distinct, excess);
    [this.places, this.sizes] = [places, sizes];
    this.rankings = states.map((_, k) => {
      const weights = new Float64Array(distinct.size);
      places.forEach((place, index) => (weights[place] += amplitudes[index * states.length + k] ** 2 / sizes[place]));
      return { order: range(0, distinct.size).sort((left, right) => weights[right] - weights[left]), weights };
    });
  }

  /** The configurations that would bring every σ down to `aim`, their determinants, and the least weight among them. */
  choose(aim: number): { isChosen: Uint8Array; size: number; cut: number } {
    const isChosen = new Uint8Array(this.sizes.length);
    let [size, cut] = [0, Infinity];
    this.rankings.forEach(({ order, weights }, k) => {
      let [left, last] = [this.outcome.states[k].sigma, Infinity];
      for (const place of order) {
        // Configurations that symmetry makes equal are taken together.
        if (weights[place] === 0 || (left <= aim && weights[place] < 0.999 * last)) break;
        if (left > aim) last = weights[place];
        left -= weights[place] * this.sizes[place];
        if (!isChosen[place]) size += this.sizes[place];
        isChosen[place] = 1;
      }
      cut = Math.min(cut, last);
    });
    return { isChosen, size, cut };
  }

  /** The lowest aim, down to `target`, that needs no more than `budget` determinants. */
  affordable(target: number, budget: number): number {
    let [low, high] = [target, Math.max(target, ...this.outcome.states.map(({ sigma }) => sigma))];
    if (this.choose(low).size <= budget) return low;
    for (let halving = 0; halving < 30; halving++) {
      const middle = Math.sqrt(low * high);
      if (this.choose(middle).size <= budget) high = middle;
      else low = middle;
    }
    return high;
  }

  determinants(isChosen: Uint8Array): Determinants {
    const { listed } = this.outcome;
    return pickDeterminants(
      listed,
      range(0, listed.size).filter((index) => isChosen[this.places[index]]),
    );
  }
}

async function grow(selection: Selection, settings: CipsiSettings): Promise<number> {
  const { sigma: target, maxDeterminants, partition, epsilon2, maxSteps } = settings;
  const budgetOf = ({ size }: SelectedSpace): number =>
    Math.max(0, Math.min(maxDeterminants - size, MOST_GROWTH * size + 1000));
  let cut = FIRST_CUT;
  const threshold = (): number => Math.max(epsilon2, SCREENED_SHARE * Math.sqrt(cut));
  for (let step = 0; step < maxSteps; step++) {
    const { spaces, accuracy, task } = selection;
    if (spaces.some(({ size }) => size > FULL * maxDeterminants)) break;
    const offers: Offer[] = [];
    let worst = 0;
    for (const space of spaces) {
      using perturbers = space.perturbers();
      const listing = { floor: LISTED_SHARE * cut, capacity: 100_000 + 20 * budgetOf(space) };
      const outcome = await perturbers.secondOrder({ threshold: threshold(), partition, listing }, task.quiet());
      offers.push(new Offer(outcome, space.excess));
      worst = Math.max(worst, ...outcome.states.map(({ sigma }) => sigma));
    }
    await selection.report(worst, AIM_TOLERANCE * target);
    // Loose screening hides perturbers, so a σ that seems to be reached is believed only if it is large beside the cut.
    if (worst <= AIM_TOLERANCE * target && (cut < 0.1 * target || threshold() === epsilon2)) break;
    const aim = Math.max(...offers.map((offer, index) => offer.affordable(target, budgetOf(spaces[index]))));
    const choices = offers.map((offer) => offer.choose(aim));
    const isStuck = choices.every(({ size }) => size === 0);
    if (isStuck && aim > target) break;
    cut = isStuck ? LISTED_SHARE * cut : Math.min(cut, ...choices.map((choice) => choice.cut));
    if (isStuck) continue;
    selection.record();
    for (const [index, { isChosen, size }] of choices.entries())
      if (size > 0) await spaces[index].grow(offers[index].determinants(isChosen), accuracy);
    await selection.dropRivals(threshold());
  }
  return threshold();
}

export function cipsiRule(settings: CipsiSettings): SelectionRule {
  return { startingSize: Math.min(5000, settings.maxDeterminants / 4), grow: (selection) => grow(selection, settings) };
}
