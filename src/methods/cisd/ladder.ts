import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { LADDER_BATCH_BYTES, LADDER_KEPT_BYTES } from "./cost.ts";

/** The four-virtual term Σ (ac|bd) c[i, c, j, d], in batches of a. Only b ≤ a is needed, as the caller symmetrises. */
export class Ladder {
  private readonly kept = new Map<number, Tensor>();

  /** `vectors` is [P, a, b]. The integrals that are kept belong to `owner`. */
  constructor(
    private readonly owner: Scope,
    private readonly vectors: Tensor,
    private readonly memory = { batch: LADDER_BATCH_BYTES, kept: LADDER_KEPT_BYTES },
  ) {}

  /** Adds to each target a part that, with its image under (i, a) ↔ (j, b), makes `factor` times the term. */
  async addHalf(owner: Scope, terms: { target: Tensor; factor: number; doubles: Tensor }[], task: Task): Promise<void> {
    using scope = owner.child();
    const v = this.vectors.shape[1];
    const width = Math.max(1, Math.floor(this.memory.batch / 8 / v ** 3));
    const sources = terms.map(({ doubles }) => scope.copy(doubles.transpose([1, 3, 0, 2])));
    for (let start = 0, bytes = 0; start < v; start += width) {
      using work = scope.child();
      const end = Math.min(v, start + width);
      bytes += 8 * (end - start) * end * v * v;
      const integrals = this.kept.get(start) ?? this.build(bytes <= this.memory.kept ? this.owner : work, start, end);
      if (bytes <= this.memory.kept) this.kept.set(start, integrals);
      terms.forEach(({ target, factor }, index) =>
        work.addEinsum(
          target.slice(1, start, end).slice(3, 0, end),
          factor,
          "abcd,cdij->iajb",
          integrals,
          sources[index],
        ),
      );
      await task.checkpoint();
    }
  }

  /** [a, b, c, d] for a in the batch and b before its end, halved where b is in the batch too. */
  private build(scope: Scope, start: number, end: number): Tensor {
    const integrals = scope.einsum("Pac,Pbd->abcd", this.vectors.slice(1, start, end), this.vectors.slice(1, 0, end));
    const square = integrals.slice(1, start, end);
    scope.assign(square, square, 0.5);
    return integrals;
  }
}
