import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Scope } from "../../compute/scope.ts";
import { dot } from "../../math/vector.ts";
import { IRREPS } from "./counting.ts";
import { addSpinFlipped, type DeterminantSpace, uploadSpace } from "./space.ts";
import { forEachLink, LINK_WORDS, type StringSet } from "./strings.ts";

/** The β links again, sorted by pair of orbitals and by irrep, as the kernel `spinExchange` wants them. */
function swapLists(beta: StringSet): { starts: Int32Array; swaps: Int32Array } {
  const n = beta.orbitalIrreps.length;
  const visitAll = (visit: (list: number, string: number, target: number, sign: number) => void): void => {
    for (let g = 0; g < IRREPS; g++) {
      for (let string = beta.starts[g]; string < beta.starts[g + 1]; string++) {
        forEachLink(beta, string, undefined, (target, p, q, sign) =>
          visit(IRREPS * (q * n + p) + g, string, target, sign),
        );
      }
    }
  };
  const starts = new Int32Array(IRREPS * n * n + 1);
  visitAll((list) => starts[list + 1]++);
  for (let list = 1; list < starts.length; list++) starts[list] += starts[list - 1];
  const next = starts.slice();
  const swaps = new Int32Array(beta.links.length);
  visitAll((list, string, target, sign) => {
    const at = LINK_WORDS * next[list]++;
    swaps[at] = string;
    swaps[at + 1] = target;
    swaps[at + 2] = sign;
  });
  return { starts, swaps };
}

/** S² = Ms (Ms + 1) + N(β) - Σ_pq E(α)_qp E(β)_pq, in a space with Ms ≥ 0. */
export class SpinOperator implements Disposable {
  private readonly arena = new Arena();
  private readonly tables: [number, number, number];
  private readonly spin: number;

  constructor(private readonly space: DeterminantSpace) {
    const { starts, swaps } = swapLists(space.beta);
    const { arena } = this;
    this.tables = [uploadSpace(arena, space), arena.copyInt32(starts).byteOffset, arena.copyInt32(swaps).byteOffset];
    this.spin = (space.alpha.electrons - space.beta.electrons) / 2;
  }

  /** ⟨S²⟩ of a normalised vector. */
  expectation(vector: Float64Array): number {
    using arena = new Arena();
    const image = arena.float64(vector.length);
    this.apply(0, 1, arena.copyFloat64(vector), image);
    return dot(vector, image);
  }

  /** Removes every spin above Ms, in place, by Löwdin's product (Rev. Mod. Phys. 36, 966, 1964). */
  project(vector: Float64Array): void {
    const { alpha, beta } = this.space;
    const { spin } = this;
    const highest = spin + Math.min(beta.electrons, alpha.orbitalIrreps.length - alpha.electrons);
    using scope = new Scope();
    let [current, next] = [scope.tensor(vector), scope.empty([vector.length])];
    if (spin === 0) {
      // One transposition removes all the odd spins.
      scope.assign(next, current, 0.5);
      scope.assign(current, next);
      addSpinFlipped(scope, this.space, current, next);
    }
    // Starting from the highest spin, no factor magnifies what remains.
    for (let unwanted = highest; unwanted > spin; unwanted--) {
      if (spin === 0 && unwanted % 2 === 1) continue;
      const eigenvalue = unwanted * (unwanted + 1);
      this.apply(eigenvalue, 1 / (spin * (spin + 1) - eigenvalue), current.data, next.data);
      [current, next] = [next, current];
    }
    vector.set(current.data);
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  /** out = factor (S² - offset) vector, both in the heap. */
  private apply(offset: number, factor: number, vector: Float64Array, out: Float64Array): void {
    const { alpha, beta } = this.space;
    const shift = factor * (this.spin * (this.spin + 1) + beta.electrons - offset);
    cpu().pool.run(
      "spinExchange",
      Math.ceil(alpha.count / 8),
      ...this.tables,
      shift,
      factor,
      vector.byteOffset,
      out.byteOffset,
    );
  }
}
