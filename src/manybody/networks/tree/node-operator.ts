/** A junction between the boundaries of its three ports. Its vectors are tensors that face one of them. */
import { GemmPlan, type GemmTask, GemmTaskList } from "../../../compute/gemm-plan.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Tensor } from "../../../compute/tensor.ts";
import type { Layout, Leg } from "../blocks.ts";
import { type Boundary, cleared, mix, sectorKey, Sectors, termDerivatives } from "../boundary.ts";
import { facingFactor, swapPhase, type Symmetry, VACUUM } from "../symmetry.ts";
import type { Form, Junction } from "./junction.ts";
import { contractNode, type NodeContraction, type NodeFrame, type Ordered, planNode } from "./products.ts";
import { facingOrder, mapThree, type Port, PORTS, type Three } from "./shape.ts";
import { Reordering, tripleOf } from "./triples.ts";

/** A port's boundary. The one that is being made has no tensor yet. */
export type Beyond = Omit<Boundary, "tensor"> & { tensor?: Tensor };

/** Copies of a tensor in every order that the forms use, one after another. */
class Orders {
  readonly layout: Layout;
  readonly byForm: Ordered[];
  readonly size: number;
  private readonly reorderings: Reordering[] = [];

  constructor(symmetry: Symmetry, legs: Three<Leg>, port: Port, forms: readonly Form[]) {
    const from = facingOrder(port);
    const source = tripleOf(
      symmetry,
      mapThree(from, (own) => legs[own]),
    );
    const known = new Map<string, Ordered>();
    this.layout = source.layout;
    this.byForm = forms.map(({ ports: to }) => {
      if (!known.has(to.join())) {
        const own = new Reordering(symmetry, legs, source, { from, to });
        known.set(to.join(), {
          pair: own.pair,
          layout: own.layout,
          start: (this.reorderings.push(own) - 1) * own.layout.size,
        });
      }
      return known.get(to.join())!;
    });
    this.size = known.size * source.layout.size;
  }

  spread(vector: Float64Array): Float64Array {
    const all = new Float64Array(this.size);
    this.reorderings.forEach((own, k) => own.forward(vector, all.subarray(k * vector.length)));
    return all;
  }

  collect(all: Float64Array, total: Float64Array = new Float64Array(this.layout.size)): Float64Array {
    total.fill(0);
    this.reorderings.forEach((own, k) => own.addBackward(all.subarray(k * total.length), total));
    return total;
  }
}

/** Copies `n` numbers of B that lie `stride` apart, where A is the number 1. */
function copyTask(n: number, b: number, stride: number, c: number, factor = 1): GemmTask {
  return { m: 1, n, k: 1, a: 0, aRow: 0, aColumn: 0, b, bRow: 0, bColumn: stride, c, cRow: 0, factor };
}

/** The diagonals of a boundary's matrices, as operators on a leg with one state of each charge. */
function diagonalsOf(scope: Scope, { sectors, groups, tensor }: Beyond, one: Tensor): Boundary {
  const thin = new Sectors(
    sectors.symmetry,
    sectors.braLeg,
    new Map([...sectors.ketLeg.keys()].map((own) => [own, 1])),
  );
  const [from, to, tasks] = [sectors.starts(groups), thin.starts(groups), new GemmTaskList()];
  groups.forEach(({ charge, count }, group) => {
    for (const [key, { ket, bra, bras: n, at }] of thin.of(charge).list) {
      if (ket !== bra) continue;
      const [b, c] = [from[group] + count * sectors.of(charge).list.get(key)!.at, to[group] + count * at];
      for (let k = 0; k < count; k++) tasks.add(copyTask(n, b + k * n, count * n + 1, c + k * n));
    }
  });
  const diagonals = cleared(scope, to.at(-1)!, one);
  scope.gemm(new GemmPlan(tasks), one, tensor!, diagonals);
  return { sectors: thin, groups, tensor: diagonals };
}

/** Its tensors belong to `scope`. */
export class NodeOperator {
  readonly bra: Orders;
  readonly ket: Orders;
  private readonly frame: NodeFrame;
  private readonly one: Tensor;
  private readonly stacks: Tensor;
  private product?: NodeContraction;

  constructor(
    private readonly scope: Scope,
    private readonly junction: Junction,
    private readonly boundaries: Three<Beyond>,
    private readonly port: Port,
    isDiagonal = false,
  ) {
    const sectors = mapThree(boundaries, (own) => own.sectors);
    const [{ symmetry }] = sectors;
    const ordersOf = (leg: "braLeg" | "ketLeg"): Orders =>
      new Orders(
        symmetry,
        mapThree(sectors, (own) => own[leg]),
        port,
        junction.forms,
      );
    this.ket = ordersOf("ketLeg");
    this.bra = sectors.every(({ braLeg, ketLeg }) => braLeg === ketLeg) ? this.ket : ordersOf("braLeg");
    let size = 0;
    const starts = mapThree(sectors, (own, at) => {
      const shifted = own.starts(junction.stacks[at].groups).map((start) => size + start);
      size = shifted.at(-1)!;
      return shifted;
    });
    this.frame = { symmetry, junction, sectors, starts, kets: this.ket.byForm, bras: this.bra.byForm, isDiagonal };
    this.one = scope.tensor([1]);
    this.stacks = cleared(scope, size, this.one);
    for (const own of PORTS) {
      const { tensor } = boundaries[own];
      if (tensor) mix(scope, { ...boundaries[own], tensor }, junction.gathering(own), this.partOf(this.stacks, own));
    }
  }

  async apply(vector: Float64Array, result?: Float64Array): Promise<Float64Array> {
    using scope = this.scope.child();
    const [ket, image] = [scope.tensor(this.ket.spread(vector)), cleared(scope, this.bra.size, this.one)];
    contractNode(scope, (this.product ??= planNode(scope, this.frame)), {
      stacks: this.stacks,
      ket,
      bra: ket,
      result: image,
    });
    return this.bra.collect(await scope.read(image), result);
  }

  /** Where bra and ket have the same legs. */
  async diagonal(): Promise<Float64Array> {
    using scope = this.scope.child();
    const diagonals = mapThree(this.boundaries, (own) => diagonalsOf(scope, own, this.one));
    const thin = new NodeOperator(scope, this.junction.diagonalPart(), diagonals, this.port, true);
    return await thin.apply(new Float64Array(thin.ket.layout.size).fill(1));
  }

  /**
   * The boundary of the other two ports in new bases, which are given as tensors. It is the derivative by the operators of the
   * port that is faced, whose legs are the duals of those of `sectors`. Its tensor belongs to `keeper`.
   */
  boundaryIn(keeper: Scope, bra: Float64Array, ket: Float64Array, sectors: Sectors): Boundary {
    using scope = this.scope.child();
    const { port, junction, one } = this;
    const { dual } = sectors.symmetry;
    const faced = this.boundaries[port];
    const groups = faced.groups.map(({ charge, count }) => ({ charge: dual(charge), count }));
    const [from, to, tasks] = [faced.sectors.starts(faced.groups), sectors.starts(groups), new GemmTaskList()];
    const byStacks = this.partOf(
      this.derivative(scope, bra, ket, ({ ports }) => ports.indexOf(port)),
      port,
    );
    const byLabels = cleared(scope, from.at(-1)!, one);
    mix(
      scope,
      { ...faced, groups: junction.stacks[port].groups, tensor: byStacks },
      junction.scattering(port),
      byLabels,
    );
    groups.forEach(({ charge, count }, group) => {
      // A bond's two operators are coupled with that of the side away from the root first.
      const phase = port === 2 ? 1 : swapPhase(sectors.symmetry, charge, dual(charge), VACUUM);
      for (const own of sectors.of(charge).list.values()) {
        const { at } = faced.sectors.of(dual(charge)).list.get(sectorKey(dual(own.ket), dual(own.bra)))!;
        const factor = phase / facingFactor(sectors.symmetry, own.ket, charge, own.bra);
        tasks.add(
          copyTask(count * own.kets * own.bras, from[group] + count * at, 1, to[group] + count * own.at, factor),
        );
      }
    });
    const tensor = keeper.empty([to.at(-1)!]);
    scope.gemm(new GemmPlan(tasks), one, byLabels, tensor);
    return { sectors, groups, tensor };
  }

  /** Adds to `elements` the matrix elements of the strings whose coefficients stand at this node. */
  async measure(bra: Float64Array, ket: Float64Array, elements: Float64Array): Promise<void> {
    using scope = this.scope.child();
    const byStacks = this.derivative(scope, bra, ket, () => 2);
    for (const port of PORTS) {
      const boundary = this.boundaries[port] as Boundary;
      await termDerivatives(scope, boundary, this.junction.gathering(port), this.partOf(byStacks, port), elements);
    }
  }

  private partOf(stacks: Tensor, port: Port): Tensor {
    const starts = this.frame.starts[port];
    return stacks.slice(0, starts[0], starts.at(-1)!);
  }

  private derivative(scope: Scope, bra: Float64Array, ket: Float64Array, placeIn: (form: Form) => number): Tensor {
    const result = cleared(scope, this.stacks.size, this.one);
    const states = { bra: scope.tensor(this.bra.spread(bra)), ket: scope.tensor(this.ket.spread(ket)) };
    contractNode(scope, planNode(scope, this.frame, placeIn), { stacks: this.stacks, ...states, result });
    return result;
  }
}
