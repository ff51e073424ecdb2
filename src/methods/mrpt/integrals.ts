/** The blocks of the Hamiltonian over closed, active and virtual orbitals, each made when it is first wanted. */
import { unpackPairs } from "../../chemistry/active-hamiltonian.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import type { TensorInParts } from "../../manybody/wick/evaluate.ts";
import { joinColumns, type Matrix, transposeTimes } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { FOUR_VIRTUAL_BYTES } from "./cost.ts";
import { FOCK, REPULSION } from "./functionals.ts";
import type { CanonicalOrbitals, OrbitalBlock, Reference } from "./reference.ts";

const ORDER = "cav";

export class OrbitalIntegrals {
  private readonly known = new Map<string, Tensor>();
  private inParts?: TensorInParts;

  /** The tensors belong to `owner`. */
  constructor(
    private readonly owner: Scope,
    private readonly reference: Reference,
    readonly orbitals: CanonicalOrbitals,
  ) {}

  block(space: string): OrbitalBlock {
    return this.orbitals.blocks[space as "c"];
  }

  size(space: string): number {
    return this.block(space).irreps.length;
  }

  /** By the names of `functionals.ts`. */
  operand(name: string, spaces: string): Tensor | TensorInParts {
    if (name !== REPULSION.name)
      return this.remembered(name + spaces, () => this.owner.matrix(this.oneBody(name, spaces)));
    return spaces === "vvvv" ? (this.inParts ??= this.fourVirtual()) : this.repulsion(spaces);
  }

  oneBody(name: string, [row, column]: string): Matrix {
    const whole = name === FOCK.name ? this.orbitals.fock : this.reference.coreFock;
    return transposeTimes(this.block(row).coefficients, whole, this.block(column).coefficients);
  }

  /** (pq|rs), perhaps as a view of a block with its indices in another order. */
  repulsion(spaces: string): Tensor {
    const orders = [[0, 1, 2, 3], ...(REPULSION.symmetries ?? [])];
    const ranks = orders.map((order) => order.map((axis) => ORDER.indexOf(spaces[axis])).join(""));
    const order = orders[ranks.indexOf(ranks.toSorted()[0])];
    const stored = order.map((axis) => spaces[axis]).join("");
    const { activeHamiltonian, active } = this.reference;
    const tensor = this.remembered(stored, () =>
      // The reference is an eigenstate of these very numbers.
      stored === "aaaa" && !this.orbitals.activeRotation
        ? this.owner.tensor(unpackPairs(activeHamiltonian.two, active), [active, active, active, active])
        : this.owner.einsum("Ppq,Prs->pqrs", this.vectors(stored.slice(0, 2)), this.vectors(stored.slice(2))),
    );
    return tensor.transpose(range(0, 4).map((axis) => order.indexOf(axis)));
  }

  /** Cholesky vectors [P, p, q], where p's space does not come after q's. */
  vectors(spaces: string): Tensor {
    const { twoElectron } = this.reference.hamiltonian;
    const [c, a, v] = [...ORDER].map((space) => this.block(space).coefficients);
    if (spaces === "vv") return this.remembered(spaces, () => twoElectron.transform(this.owner, v, v));
    if (!this.known.has(spaces)) {
      using scope = this.owner.child();
      const all = twoElectron.transform(scope, joinColumns([c, a]), joinColumns([c, a, v]));
      const edges = [0, c.columns, c.columns + a.columns, all.shape[2]];
      for (const own of ["cc", "ca", "cv", "aa", "av"]) {
        const [row, column] = [...own].map((space) => ORDER.indexOf(space));
        this.known.set(
          own,
          this.owner.copy(all.slice(1, edges[row], edges[row + 1]).slice(2, edges[column], edges[column + 1])),
        );
      }
    }
    return this.known.get(spaces) as Tensor;
  }

  private remembered(key: string, make: () => Tensor): Tensor {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key) as Tensor;
  }

  /** (ac|bd) for a range of a, laid out as [a, b, c, d] for the ladder. As many parts are kept as the budget allows. */
  private fourVirtual(): TensorInParts {
    const v = this.size("v");
    const width = Math.max(1, Math.floor(FOUR_VIRTUAL_BYTES.part / 8 / v ** 3));
    const ranges = range(0, Math.ceil(v / width)).map((k) => [k * width, Math.min(v, (k + 1) * width)] as const);
    const part = (scope: Scope, place: number): Tensor => {
      const make = (holder: Scope): Tensor =>
        holder
          .einsum("Pac,Pbd->abcd", this.vectors("vv").slice(1, ...ranges[place]), this.vectors("vv"))
          .transpose([0, 2, 1, 3]);
      const isKept = 8 * ranges[place][1] * v ** 3 <= FOUR_VIRTUAL_BYTES.kept;
      return isKept ? this.remembered(`part ${place}`, () => make(this.owner)) : make(scope);
    };
    return { ranges, part };
  }
}
