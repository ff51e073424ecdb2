/**
 * The sweep of a tree: depth first from the root, and back to it. Two sites are a problem of three legs too, since one of them
 * is always physical, and it joins the other as a leg in the whole of its basis.
 */
import type { Task } from "../../../compute/task.ts";
import { identity } from "../../../math/matrix.ts";
import { type Blocks, exchanged, type Leg, unfolded } from "../blocks.ts";
import { type Eigenstates, runStages, type Stage, type StageRequest } from "../eigenstates.ts";
import { type PlainOperator, recordValues, type SweepOutcome, type SweepRule } from "../sweep.ts";
import { nodeBasis, type Noise } from "./basis.ts";
import { TreeEnvironment } from "./environment.ts";
import type { TreeOperator } from "./operator.ts";
import { across, facingOrder, type Step, tour } from "./shape.ts";
import { advanced, facing, isometryAhead, legAt, looseLeg, type TreeState } from "./state.ts";
import { LegPair } from "./triples.ts";

/** A part of the tree with more multiplets than this is taken to have room for any. */
const ROOMY = 5000;

/** The two legs of a node behind a port, fused. */
function legBehind(state: TreeState, { node, port }: Step): Leg {
  const [first, second] = facingOrder(port);
  return new LegPair(state.symmetry, legAt(state, { node, port: first }), legAt(state, { node, port: second })).leg;
}

/** All the multiplets of the part of the tree beyond a port, unless they are many. */
function wholeLeg(state: TreeState, step: Step): Leg | undefined {
  if (state.tree[step.node].neighbours[step.port] === undefined) return looseLeg(state, step);
  const { node, port } = across(state.tree, step);
  const first = wholeLeg(state, { node, port: facingOrder(port)[0] });
  const second = first && wholeLeg(state, { node, port: facingOrder(port)[1] });
  const leg = second && new LegPair(state.symmetry, first, second).leg;
  return leg && [...leg.values()].reduce((total, size) => total + size) <= ROOMY ? leg : undefined;
}

function noiseAt(
  state: TreeState,
  environment: TreeEnvironment,
  { noise, precision = "exact" }: SweepRule<PlainOperator>,
): Noise | undefined {
  if (!noise) return undefined;
  const { symmetry, centre, roots } = state;
  const ahead = wholeLeg(state, centre);
  const room = (charge: number): number => (ahead ? roots.length * (ahead.get(symmetry.dual(charge)) ?? 0) : Infinity);
  return {
    weight: noise,
    capacity: new Map([...legBehind(state, centre)].map(([charge, size]) => [charge, Math.min(size, room(charge))])),
    scatter: (columns, wanted) => environment.scattered(centre, columns, wanted, precision),
  };
}

/** New states for the centre. With two sites, their columns are the other two legs of the node that it faces. */
async function solveWindow(
  state: TreeState,
  width: 1 | 2,
  environment: TreeEnvironment,
  rule: SweepRule<PlainOperator>,
): Promise<{ roots: Blocks[]; values: number[] }> {
  using scope = environment.task.scope(rule.precision);
  const { symmetry, tree, centre } = state;
  let [host, guest, roots] = [centre, centre, state.roots];
  if (width === 2) {
    const ahead = across(tree, centre);
    [host, guest] = tree[ahead.node].site === undefined ? [ahead, centre] : [centre, ahead];
    roots = roots.map((root) => unfolded(symmetry, root, isometryAhead(state)));
  }
  const seen = (root: Blocks): Blocks => (host === centre ? root : exchanged(symmetry, root));
  const wholeBoundary = (): ReturnType<TreeEnvironment["boundaryThrough"]> => {
    const partners = legBehind(state, host);
    const used = [...legBehind(state, guest)].filter(([charge]) => partners.has(symmetry.dual(charge)));
    const whole = new Map(used.map(([charge, size]) => [charge, identity(size)]));
    return environment.boundaryThrough(scope, guest, { bra: whole, ket: whole });
  };
  const operator = environment.operatorAt(scope, host, width === 2 ? wholeBoundary() : undefined);
  const { layout } = operator.ket;
  const guesses = roots.map((root) => layout.flatten(seen(root)));
  const { vectors, values } = await rule.solve({ guesses, size: layout.size, links: [{ operator }] });
  return { roots: vectors.map((vector) => seen(layout.blocksOf(vector))), values };
}

/** After a one-site sweep, the last values are those of the returned state. */
export async function sweepTree(
  start: TreeState,
  environment: TreeEnvironment,
  rule: SweepRule<PlainOperator>,
  task: Task,
): Promise<SweepOutcome<TreeState>> {
  const steps = tour(start.tree);
  const width = steps.length > 0 ? rule.width : 1;
  const outcome: SweepOutcome<TreeState> = {
    state: start,
    leastValues: [Infinity],
    lastValues: [],
    discardedWeight: 0,
  };
  let state = start;
  for (const [done, step] of steps.entries()) {
    await task.fraction(done / steps.length);
    state = facing(state, step.port);
    const { roots, values } = await solveWindow(state, width, environment, rule);
    recordValues(outcome, values);
    const weights = rule.weights ?? roots.map(() => 1 / roots.length);
    const { basis, discardedWeight } = await nodeBasis(roots, weights, rule, noiseAt(state, environment, rule));
    outcome.discardedWeight = Math.max(outcome.discardedWeight, discardedWeight);
    state = advanced(state, roots, width, basis);
    environment.extend(step, { bra: basis, ket: basis }, rule.precision);
  }
  if (width === 2) return { ...outcome, state };
  const { roots, values } = await solveWindow(state, 1, environment, rule);
  recordValues(outcome, values);
  return { ...outcome, state: { ...state, roots } };
}

export function lowerTreeEnergy(
  start: Pick<Eigenstates<TreeState>, "state" | "discardedWeight">,
  stages: readonly Stage[],
  request: StageRequest<TreeState> & { operator: TreeOperator },
  task: Task,
): Promise<Eigenstates<TreeState>> {
  return runStages(start, stages, request, task, (worker) => {
    const environment = new TreeEnvironment(request.operator, { bra: start.state, ket: start.state }, worker);
    return {
      start: (state, precision) => environment.start({ bra: state, ket: state }, precision),
      sweep: (state, rule) => sweepTree(state, environment, rule, task),
      isAtStart: () => true,
      [Symbol.dispose]: () => environment[Symbol.dispose](),
    };
  });
}
