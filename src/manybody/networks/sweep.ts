/**
 * The one sweep. It carries a state from end to end of the chain with any number of environments. At each step a local
 * solver turns their operators into new states for the window, and a truncation chooses the basis to leave behind.
 */
import type { Precision } from "../../compute/operations.ts";
import type { Task } from "../../compute/task.ts";
import { Layout } from "./blocks.ts";
import type { Environment, WindowOperator } from "./environment.ts";
import { advanced, isAtEnd, type Mps, reversed, shifted, type Window, windowOf } from "./mps.ts";
import { type Charge, VACUUM } from "./symmetry.ts";
import { addBlocks, densityMatrix, keptBasis, traceOf, type TruncationRule, weightOutside } from "./truncation.ts";

/** An operator between the swept state and a fixed single one, or the swept state itself. */
export interface Link {
  environment: Environment;
  /** The sweep moves its centre along, and leaves it here. */
  ket?: Mps;
}

/** All that an eigensolver needs of an operator, on a chain or on a tree. */
export type PlainOperator = Pick<WindowOperator, "apply" | "diagonal">;

export interface LocalProblem<Operator = WindowOperator> {
  /** The swept states on the window, as they are. */
  guesses: Float64Array[];
  size: number;
  /** For each link, its operator, and for a fixed state that operator on it. */
  links: { operator: Operator; image?: Float64Array }[];
}

export interface LocalSolution {
  vectors: Float64Array[];
  /** What the solver makes least, for each state. */
  values: number[];
}

export interface SweepRule<Operator = WindowOperator> extends TruncationRule {
  width: 1 | 2;
  solve(problem: LocalProblem<Operator>): Promise<LocalSolution>;
  /** Of each state in the density matrix. By default they are equal. */
  weights?: readonly number[];
  /** The weight given to what the first link's operators make of the states. It brings in charges that they lack. */
  noise?: number;
  precision?: Precision;
}

export interface SweepOutcome<State = Mps> {
  /** A chain's is at the far end, and facing back. */
  state: State;
  /** At the step where their sum was least, and at the last. After a one-site sweep the last are the returned state's. */
  leastValues: number[];
  lastValues: number[];
  /** The largest of any step. */
  discardedWeight: number;
}

export function recordValues(outcome: SweepOutcome<unknown>, values: number[]): void {
  const mean = (own: number[]): number => own.reduce((total, value) => total + value, 0) / own.length;
  if (!(mean(values) > mean(outcome.leastValues)) || values.length > outcome.leastValues.length)
    outcome.leastValues = values;
  outcome.lastValues = values;
}

/** For each cut, the charges behind it that the sites ahead can complete to the vacuum. */
function completableCharges({ symmetry, sites, charge, entrance, direction }: Mps): Set<Charge>[] {
  const order = direction > 0 ? [...sites.keys()].reverse() : [...sites.keys()];
  const bySite: Set<Charge>[] = [];
  let ahead = direction > 0 ? [symmetry.dual(charge)] : [...(entrance?.keys() ?? [VACUUM])];
  for (const site of order) {
    bySite[site] = new Set(ahead.map(symmetry.dual));
    ahead = [...new Set(ahead.flatMap((own) => sites[site].states.flatMap((state) => symmetry.fuse(own, state))))];
  }
  return bySite;
}

export async function sweep(start: Mps, links: Link[], rule: SweepRule, task: Task): Promise<SweepOutcome> {
  const { noise = 0, precision = "exact" } = rule;
  const width = start.sites.length > 1 ? rule.width : 1;
  const completable = noise > 0 ? completableCharges(start) : [];
  const outcome: SweepOutcome = { state: start, leastValues: [Infinity], lastValues: [], discardedWeight: 0 };

  const step = async (state: Mps, operators: WindowOperator[]): Promise<Mps> => {
    const window = windowOf(state, width);
    const { layout, rows } = window;
    const problem: LocalProblem = {
      guesses: window.roots.map((root) => layout.flatten(root)),
      size: layout.size,
      links: [],
    };
    for (const { environment, ket } of links) {
      const other: Window = ket ? windowOf(ket, width) : window;
      const operator = environment.operatorOn({ bra: window, ket: other }, state, precision);
      operators.push(operator);
      problem.links.push({ operator, image: ket && (await operator.apply(other.layout.flatten(other.roots[0]))) });
    }
    const { vectors, values } = await rule.solve(problem);
    recordValues(outcome, values);
    const roots = vectors.map((vector) => layout.blocksOf(vector));
    if (isAtEnd(state)) return { ...state, roots };

    const density = densityMatrix(roots, rule.weights ?? roots.map(() => 1 / roots.length));
    const perturbed = new Map(density);
    if (noise > 0) {
      const square = new Layout(rows.leg, (charge) =>
        completable[state.position].has(charge) ? rows.leg.get(charge) : 0,
      );
      const sources = links[0].ket ? windowOf(links[0].ket, width) : undefined;
      const added = await operators[0].noise(sources ? [sources.layout.flatten(sources.roots[0])] : vectors, square);
      addBlocks(perturbed, noise / (traceOf(added) || 1), added);
    }
    const basis = keptBasis(perturbed, rule);
    outcome.discardedWeight = Math.max(outcome.discardedWeight, weightOutside(density, basis));
    const next = advanced(state, { ...window, roots }, basis);
    const { position, direction } = state;
    for (const [index, link] of links.entries()) {
      link.ket &&= shifted(link.ket);
      const isometries = { bra: next.isometries[position], ket: (link.ket ?? next).isometries[position] };
      await link.environment.extend(
        operators[index].scope,
        operators[index].facing.near,
        isometries,
        position,
        direction,
      );
    }
    return next;
  };

  let state = start;
  for (let steps = start.sites.length - width + 1, done = 0; done < steps; done++) {
    await task.fraction(done / steps);
    const operators: WindowOperator[] = [];
    try {
      state = await step(state, operators);
    } finally {
      for (const operator of operators) operator[Symbol.dispose]();
    }
  }
  for (const link of links) link.ket &&= reversed(link.ket);
  return { ...outcome, state: reversed(state) };
}
