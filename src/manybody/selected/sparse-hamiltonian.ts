/** The Hamiltonian among a growing list of determinants: one triangle, at 12 bytes an element, and the diagonal. */
import { Arena } from "../../compute/cpu/arena.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { formatBytes, ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { LinearOperator } from "../../math/subspace.ts";
import { addScaled, range } from "../../math/vector.ts";
import type { SortedIntegrals } from "./integrals.ts";
import { DOUBLE_MOVES, SINGLE_MOVES, walkRemnants } from "./remnants.ts";
import type { DeterminantTable } from "./table.ts";

/** The work is cut the same way for any number of threads, so that even the rounding is the same. */
const LANES = 8;
/** The rest of the heap is left for the eigensolver. */
const MOST_OF_HEAP = 0.8;

export class SparseHamiltonian implements Disposable {
  /** Without the Hamiltonian's constant, like the product. */
  diagonal: Float64Array = new Float64Array(0);
  private readonly arena = new Arena();
  private readonly lanes = range(0, LANES).map(() => ({ bytes: 0, blocks: [] as number[] }));

  constructor(private readonly integrals: SortedIntegrals) {}

  /** Adds the rows of a table that begins with the determinants known so far. */
  async extend(table: DeterminantTable, task: Task): Promise<void> {
    const purpose = { lanes: LANES, integrals: this.integrals.address, first: this.diagonal.length };
    for (const move of [...DOUBLE_MOVES, ...SINGLE_MOVES]) {
      for (const blocks of walkRemnants(table, move, purpose)) {
        for (const block of blocks) if (block.length > 0) this.keep(block, table.determinants.size);
        await task.checkpoint();
      }
    }
    this.diagonal = this.integrals.diagonals(table).energies;
  }

  /** The product's working space belongs to the arena. */
  operator(arena: Arena): LinearOperator {
    const { diagonal, lanes } = this;
    const size = diagonal.length;
    const starts = lanes.reduce((edges, { blocks }) => [...edges, edges[edges.length - 1] + blocks.length / 2], [0]);
    const [laneStarts, blocks] = [starts, lanes.flatMap((lane) => lane.blocks)].map(
      (list) => arena.copyInt32(list).byteOffset,
    );
    const [input, outs] = [arena.float64(size), arena.float64(LANES * size)];
    return (vector, result) => {
      input.set(vector);
      cpu().pool.run("triangleTimesVector", LANES, laneStarts, blocks, size, input.byteOffset, outs.byteOffset);
      for (let index = 0; index < size; index++) result[index] = diagonal[index] * vector[index];
      for (let lane = 0; lane < LANES; lane++) addScaled(result, 1, outs.subarray(lane * size));
      return Promise.resolve();
    };
  }

  [Symbol.dispose](): void {
    this.arena[Symbol.dispose]();
  }

  private keep(block: Int32Array, determinants: number): void {
    const { bytesInUse, capacity } = cpu().heap;
    if (bytesInUse > MOST_OF_HEAP * capacity) {
      throw new ResolventError(
        `The Hamiltonian among ${determinants.toLocaleString("en-US")} selected determinants does not fit in ` +
          `${formatBytes(capacity)}. Select fewer: raise "epsilon1", or lower "maxDeterminants".`,
      );
    }
    const lightest = this.lanes.reduce((best, lane) => (lane.bytes < best.bytes ? lane : best));
    lightest.blocks.push(this.arena.copyInt32(block).byteOffset, block.byteLength);
    lightest.bytes += block.byteLength;
  }
}
