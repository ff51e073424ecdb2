/**
 * Selected CI as an active-space solver. Each irrep has a space of its own, and starts with a few more states than are
 * wanted. All grow together under a selection rule, and a state is dropped once second order shows it to be too high.
 */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { Arena } from "../../compute/cpu/arena.ts";
import type { Task } from "../../compute/task.ts";
import { ascendingOrder, sum } from "../../math/vector.ts";
import type { ActiveSpaceSolver, SolveOptions, StateRequest } from "../active-space-solver.ts";
import { availableStates } from "../determinants/available.ts";
import { spinCounts } from "../determinants/counting.ts";
import type { Expansion } from "./determinants.ts";
import { SortedIntegrals } from "./integrals.ts";
import { type Accuracy, SelectedSpace } from "./space.ts";
import { lowConfigurations, startingDeterminants } from "./start.ts";
import { SelectedStates, type SelectionLevel } from "./states.ts";

export interface SelectionRule {
  /** The most determinants to start from in an irrep. */
  startingSize: number;
  /** Grows the spaces from their start. Returns a threshold for |H c| at which second order would rank the states well. */
  grow(selection: Selection): Promise<number>;
  /** Adapts spaces that were selected for a nearby Hamiltonian. Without it, they stay as they are. */
  revise?(selection: Selection): Promise<void>;
}

const SPARE_ROOTS = 2;
/** Enough for coefficients to select by. */
const ROUGH_TOLERANCE = 3e-4;
/** Second order can misplace a state by about this share of its own size. */
const SECOND_ORDER_ERROR = 0.3;
/** An intruder must not make a state look low, so ranking uses no smaller denominator than this, in hartree. */
const LEAST_GAP = 0.1;
const DEGENERATE = 1e-7;
const ROUGHNESS = 0.03;

export class Selection implements Disposable {
  spaces: SelectedSpace[] = [];
  readonly levels: SelectionLevel[] = [];
  readonly lowestByIrrep = new Map<number, number>();
  private steps = 0;

  constructor(
    private readonly wanted: number,
    /** That of the steps before the last. */
    readonly accuracy: Accuracy,
    readonly task: Task,
  ) {}

  get expansions(): Expansion[] {
    return this.spaces.map(({ expansion }) => expansion);
  }

  /** How far another, equally good selection might move the energies, judged by what the last level gained. */
  get roughness(): number {
    const gains = this.expansions.map(({ irrep, energies }) => {
      const earlier = this.levels.at(-1)?.expansions.find((own) => own.irrep === irrep);
      return (earlier?.energies[0] ?? energies[0]) - energies[0];
    });
    return ROUGHNESS * Math.max(0, ...gains);
  }

  /** Tells of a step, whose `measure` is to fall to `tolerance`. */
  report(measure: number, tolerance: number): Promise<void> {
    const energy = Math.min(...this.expansions.map(({ energies }) => energies[0]));
    const determinants = sum(this.spaces.map(({ size }) => size));
    return this.task.iteration({
      iteration: ++this.steps,
      energy,
      residual: Math.max(measure, tolerance / 100),
      tolerance,
      determinants,
    });
  }

  /** Keeps the present states, as a point to extrapolate from. */
  record(threshold?: number): void {
    this.levels.push({ threshold, expansions: this.expansions });
  }

  /** Drops the states that second order, screened by `threshold`, puts clearly above the wanted ones; at the end, all. */
  async dropRivals(threshold: number, isFinal = false): Promise<void> {
    if (sum(this.expansions.map(({ energies }) => energies.length)) <= this.wanted) return;
    const states: { space: SelectedSpace; root: number; correction: number; total: number }[] = [];
    for (const space of this.spaces) {
      using perturbers = space.perturbers();
      const { irrep, energies } = space.expansion;
      const outcome = await perturbers.secondOrder({ threshold, leastGap: LEAST_GAP }, this.task.quiet());
      outcome.states.forEach(({ en }, root) =>
        states.push({ space, root, correction: en, total: energies[root] + en }),
      );
      this.lowestByIrrep.set(irrep, energies[0] + outcome.states[0].en);
    }
    const ranked = ascendingOrder(
      states.map(({ total }) => total),
      DEGENERATE,
    ).map((index) => states[index]);
    const last = ranked[this.wanted - 1];
    const kept = ranked.filter(({ total, correction }, rank) => {
      const margin = DEGENERATE - SECOND_ORDER_ERROR * Math.min(correction, last.correction);
      return rank < this.wanted || (!isFinal && total < last.total + margin);
    });
    this.spaces = this.spaces.filter((space) => {
      const own = kept.filter((state) => state.space === space);
      space.keepRoots(isFinal ? own.length : 1 + Math.max(-1, ...own.map(({ root }) => root)));
      if (own.length === 0) space[Symbol.dispose]();
      return own.length > 0;
    });
  }

  [Symbol.dispose](): void {
    for (const space of this.spaces.splice(0)) space[Symbol.dispose]();
  }
}

async function solve(
  rule: SelectionRule,
  hamiltonian: ActiveHamiltonian,
  request: StateRequest,
  { tolerance, mostIterations, previous }: SolveOptions,
  task: Task,
): Promise<SelectedStates> {
  const available = availableStates(hamiltonian.irreps, request);
  const counts = spinCounts(request.electrons, request.multiplicity);
  using arena = new Arena();
  const integrals = new SortedIntegrals(arena, hamiltonian, counts);
  using selection = new Selection(
    request.count,
    { tolerance: Math.max(tolerance, ROUGH_TOLERANCE), mostIterations },
    task,
  );
  const open = (irrep: number): SelectedSpace =>
    selection.spaces[selection.spaces.push(new SelectedSpace(integrals, irrep, task)) - 1];

  let uncertainty: number | undefined;
  if (previous instanceof SelectedStates && previous.hamiltonian.irreps.join() === hamiltonian.irreps.join()) {
    ({ uncertainty } = previous);
    for (const [irrep, energy] of previous.lowestByIrrep) selection.lowestByIrrep.set(irrep, energy);
    // Earlier levels are subspaces that remain as good as they were.
    selection.levels.push(...previous.levels);
    for (const expansion of previous.expansions) await open(expansion.irrep).resume(expansion, selection.accuracy);
    await rule.revise?.(selection);
  } else {
    const configurations = lowConfigurations(hamiltonian, counts, request.count + SPARE_ROOTS);
    for (const [irrep, states] of available) {
      if (!configurations.has(irrep)) continue;
      const roots = Math.min(states, request.count + SPARE_ROOTS);
      const first = startingDeterminants(configurations.get(irrep)!, counts[0] - counts[1], roots, rule.startingSize);
      await open(irrep).start(first, roots, selection.accuracy);
    }
    await selection.dropRivals(await rule.grow(selection), true);
  }
  for (const space of selection.spaces) await space.diagonalise({ tolerance, mostIterations });
  const { expansions, levels, lowestByIrrep, spaces } = selection;
  const converged = spaces.every((space) => space.converged);
  return new SelectedStates(
    hamiltonian,
    counts,
    expansions,
    levels,
    lowestByIrrep,
    converged,
    uncertainty ?? selection.roughness,
  );
}

export function selectedSolver(rule: SelectionRule): ActiveSpaceSolver {
  return { solve: (...given) => solve(rule, ...given) };
}
