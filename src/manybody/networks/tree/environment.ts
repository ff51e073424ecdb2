/** The boundaries of ⟨bra| operator |ket⟩ on every bond of a tree, each looking towards the centre. */
import type { Precision } from "../../../compute/operations.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Task } from "../../../compute/task.ts";
import { randomVector } from "../../../math/random.ts";
import { type Blocks, columnLeg, type Leg } from "../blocks.ts";
import { type Boundary, sectorKey, Sectors } from "../boundary.ts";
import type { Pair } from "../environment.ts";
import { spareElement } from "../symmetry.ts";
import { type Beyond, NodeOperator } from "./node-operator.ts";
import type { TreeOperator } from "./operator.ts";
import { mapThree, PORTS, type Step } from "./shape.ts";
import { looseLeg, type TreeFrame, type TreeState } from "./state.ts";

export class TreeEnvironment implements Disposable {
  /** By the node that each ends with. */
  private readonly boundaries: ((Boundary & { scope: Scope }) | undefined)[] = [];

  constructor(
    readonly operator: TreeOperator,
    private readonly frames: Pair<TreeFrame>,
    readonly task: Task,
  ) {}

  /** Builds every boundary, for two states with their centres at the root. */
  async start({ bra, ket }: Pair<TreeState>, precision: Precision = "exact"): Promise<void> {
    for (let node = 0; node < this.operator.tree.length - 1; node++) {
      await this.task.checkpoint();
      this.extend({ node, port: 2 }, { bra: bra.isometries[node], ket: ket.isometries[node] }, precision);
    }
  }

  /** The operator on a node's tensor when it faces a port. `beyond` replaces that port's boundary. */
  operatorAt(scope: Scope, { node, port }: Step, beyond?: Beyond): NodeOperator {
    const boundaries = mapThree(PORTS, (own) =>
      own === port && beyond ? beyond : this.at(scope, { node, port: own }),
    );
    return new NodeOperator(scope, this.operator.junctions[node], boundaries, port);
  }

  /** The boundary that leaves a node through a port, in the given bases. Its tensor belongs to `keeper`. */
  boundaryThrough(keeper: Scope, step: Step, bases: Pair<Blocks>): Boundary {
    using scope = keeper.child();
    const ketLeg = columnLeg(bases.ket);
    const legs = { bra: bases.bra === bases.ket ? ketLeg : columnLeg(bases.bra), ket: ketLeg };
    const operator = this.operatorAt(scope, step, this.facingLegs(step, legs));
    const [bra, ket] = [operator.bra.layout.flatten(bases.bra), operator.ket.layout.flatten(bases.ket)];
    return operator.boundaryIn(keeper, bra, ket, new Sectors(this.operator.symmetry, legs.bra, legs.ket));
  }

  /** Keeps that boundary, for a centre that has left the node through the port. */
  extend(step: Step, bases: Pair<Blocks>, precision: Precision = "exact"): void {
    const scope = this.task.scope(precision);
    try {
      const made = this.boundaryThrough(scope, step, bases);
      this.boundaries[step.node]?.scope[Symbol.dispose]();
      this.boundaries[step.node] = { ...made, scope };
    } catch (error) {
      scope[Symbol.dispose]();
      throw error;
    }
  }

  /** Random sums of what the operators behind a port make of some columns. `wanted` says how many of each charge. */
  async scattered(step: Step, columns: Blocks, wanted: Leg, precision: Precision): Promise<Blocks> {
    using scope = this.task.scope(precision);
    const beyond = this.facingLegs(step, { bra: wanted, ket: columnLeg(columns) });
    const size = beyond.sectors.starts(beyond.groups).at(-1)!;
    const operator = this.operatorAt(scope, step, { ...beyond, tensor: scope.tensor(randomVector(size, size)) });
    return operator.bra.layout.blocksOf(await operator.apply(operator.ket.layout.flatten(columns)));
  }

  [Symbol.dispose](): void {
    for (const kept of this.boundaries.splice(0)) kept?.scope[Symbol.dispose]();
  }

  /** A port whose legs close the given ones to the vacuum. */
  private facingLegs({ node, port }: Step, legs: Pair<Leg>): Beyond {
    const { symmetry, junctions } = this.operator;
    const dualOf = (leg: Leg): Leg => new Map([...leg].map(([charge, size]) => [symmetry.dual(charge), size]));
    const ket = dualOf(legs.ket);
    const sectors = new Sectors(symmetry, legs.bra === legs.ket ? ket : dualOf(legs.bra), ket);
    return { sectors, groups: junctions[node].cuts[port].groups };
  }

  /** The boundary that comes in through a port. That of a loose end is made afresh, and belongs to `scope`. */
  private at(scope: Scope, step: Step): Boundary {
    const [{ node, port }, { symmetry, sites, tree, charge, junctions, siteOperators }] = [step, this.operator];
    const next = tree[node].neighbours[port];
    if (next !== undefined) return this.boundaries[next]!;
    const { bra, ket } = this.frames;
    const ketLeg = looseLeg(ket, step);
    const sectors = new Sectors(symmetry, bra.charge === ket.charge ? ketLeg : looseLeg(bra, step), ketLeg);
    const { groups, places } = junctions[node].cuts[port];
    if (port !== 1) {
      const value = port === 0 ? 1 : spareElement(symmetry, bra.charge, charge, ket.charge);
      return { sectors, groups, tensor: scope.tensor([value]) };
    }
    const [{ states }, starts] = [sites[tree[node].site!], sectors.starts(groups)];
    const within = states.map((own, state) => states.slice(0, state).filter((other) => other === own).length);
    const values = new Float64Array(starts.at(-1)!);
    siteOperators[node].forEach(({ charge: own, elements }, label) => {
      const [group, place] = places[label];
      const { count } = groups[group];
      for (const element of elements) {
        const { at, bras } = sectors.of(own).list.get(sectorKey(states[element.ket], states[element.bra]))!;
        values[starts[group] + count * at + (within[element.ket] * count + place) * bras + within[element.bra]] =
          element.value;
      }
    });
    return { sectors, groups, tensor: scope.tensor(values) };
  }
}
