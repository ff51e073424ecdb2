/** Cuts each operation into pieces for the thread pool. */
import { GEMM_FLAGS, type GemmPlan, TILE_WORDS } from "../gemm-plan.ts";
import {
  ELEMENT_FUNCTIONS,
  type ElementwiseOperation,
  loopAxes,
  type Operation,
  type SparseOperation,
} from "../operations.ts";
import { Arena } from "./arena.ts";
import type { Kernels } from "./generated/kernels.ts";
import { type PieceArguments, SCRATCH_BYTES } from "./pool.ts";
import { cpu } from "./runtime.ts";

/** Below this, waking another thread costs more than it saves. */
export const PARALLEL_FLOPS = 1e6;
const ELEMENTS_PER_PIECE = 32768;
/** Claiming a piece costs as much as a tiny tile does, so a plan of very many tiles hands them out in runs. */
const PIECES_PER_THREAD = 48;
/** What it costs to begin a product, however small. */
const TERM_FLOPS = 200;

/** The largest tiles that still give every thread several, since each tile packs its operands anew. */
function chooseTiles(plan: GemmPlan, threads: number): Int32Array {
  const symmetric = (plan.flags & GEMM_FLAGS.symmetric) !== 0;
  const wanted = threads === 1 ? 1 : Math.min(4 * threads, plan.flops / PARALLEL_FLOPS);
  if (plan.isVector) {
    let length = 4096;
    while (length > 8 && plan.tiles(length, length).length < TILE_WORDS * Math.min(4 * threads, 4 * wanted))
      length /= 2;
    return plan.tiles(length, length);
  }
  for (let side = 544; ; side = 4 * Math.ceil(side / 8)) {
    const tiles = plan.tiles(side, side, symmetric);
    if (tiles.length >= TILE_WORDS * wanted || side < 100) return tiles;
  }
}

/** A kernel with its number of pieces and its arguments, as the pool takes them. */
export type KernelCall<Name extends keyof Kernels> = [Name, number, ...PieceArguments<Name>];

/** The call for a plan on the heap addresses of A, B, C and the index table. Its lists belong to `arena`. */
export function gemmCall(
  arena: Arena,
  plan: GemmPlan,
  addresses: [number, number, number, number],
  threads: number,
): KernelCall<"gemmTiles"> {
  const tiles = arena.copyInt32(chooseTiles(plan, threads));
  const terms = arena.copyInt32(plan.terms).byteOffset;
  const count = tiles.length / TILE_WORDS;
  const isSmall = plan.flops + TERM_FLOPS * plan.count < PARALLEL_FLOPS / 4;
  const perPiece = Math.max(1, isSmall ? count : Math.ceil(count / (PIECES_PER_THREAD * threads)));
  return ["gemmTiles", Math.ceil(count / perPiece), terms, tiles.byteOffset, count, perPiece, ...addresses, plan.flags];
}

/** Runs a plan on heap addresses. */
export function runGemmPlan(plan: GemmPlan, a: number, b: number, c: number, table = 0): void {
  const runtime = cpu();
  using arena = new Arena();
  runtime.pool.run(...gemmCall(arena, plan, [a, b, c, table], runtime.pool.threads));
  runtime.productFlops += plan.flops;
}

export function elementwiseCall(arena: Arena, operation: ElementwiseOperation): KernelCall<"elementwise"> {
  const axes = loopAxes(operation);
  while (axes.length < 2) axes.push({ extent: 1, out: 1, a: 1, b: 1 });
  // A transposition reads and writes whole cache lines only if it goes in small blocks over both fast axes.
  const sourceFast = axes.findIndex((axis, index) => index > 0 && axis.a === 1 && axis.extent > 1);
  const transposes = sourceFast > 0 && axes[0].a > 1;
  if (transposes) axes.splice(1, 0, ...axes.splice(sourceFast, 1));
  const inner = Math.min(axes[0].extent, transposes ? 32 : ELEMENTS_PER_PIECE);
  const outer = Math.min(axes[1].extent, Math.ceil(8192 / inner));
  const chunks = axes.map((_, index) => [inner, outer][index] ?? 1);
  const units = axes.reduce((count, axis, index) => count * Math.ceil(axis.extent / chunks[index]), 1);
  const unitsPerPiece = Math.ceil(ELEMENTS_PER_PIECE / (inner * outer));
  const words = arena.copyInt32(axes.flatMap(({ extent, out, a, b }, index) => [extent, chunks[index], out, a, b]));
  const { apply, keep, factor, out, a, b } = operation;
  return [
    "elementwise",
    Math.ceil(units / unitsPerPiece),
    words.byteOffset,
    axes.length,
    unitsPerPiece,
    units,
    ELEMENT_FUNCTIONS.indexOf(apply),
    keep,
    factor,
    out.address,
    a.address,
    b.address,
  ];
}

function runElementwise(operation: ElementwiseOperation): void {
  using arena = new Arena();
  cpu().pool.run(...elementwiseCall(arena, operation));
}

function runSparse({ matrix, a, out }: SparseOperation): void {
  const columns = out.shape[1];
  const readsPerRow = matrix.values.bytes / 8 / matrix.columns;
  const packs = readsPerRow > 4 && columns > 4 && 128 * matrix.columns <= SCRATCH_BYTES;
  cpu().pool.run(
    packs ? "sparseByStrips" : "sparseByPairs",
    Math.ceil(columns / (packs ? 16 : 2)),
    matrix.starts.address,
    matrix.indices.address,
    matrix.values.address,
    matrix.rows,
    matrix.columns,
    columns,
    a.address,
    8 * a.strides[0],
    8 * a.strides[1],
    out.address,
    8 * out.strides[0],
    8 * out.strides[1],
  );
}

export function runOnCpu(operation: Operation): void {
  if (operation.kind === "elementwise") return runElementwise(operation);
  if (operation.kind === "sparse") return runSparse(operation);
  const { plan, a, b, out, table } = operation;
  runGemmPlan(plan, a.address, b.address, out.address, table?.address);
}
