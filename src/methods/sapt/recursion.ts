/**
 * Dispersion at the fifth power: both monomers' series, order by order, in the frequency integral of eq. 11.
 *
 * The integral is a sum over frequency nodes and Cholesky columns, so it is cut into strips of one node and as many
 * columns as fit the device's buffers. A strip's tensors stay there until it ends, and each order reads back only one
 * number for each strip.
 */
import { RowPanels } from "../../compute/row-panels.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { type Matrix, pickColumns, readMatrix, transpose } from "../../math/matrix.ts";
import type { QuadratureNode } from "../../math/quadrature.ts";
import { range, sum } from "../../math/vector.ts";
import type { Response } from "./erpa.ts";
import { ResponseOperator, ResponseSeries, solveResponse } from "./response-solver.ts";

export interface RecursionOptions {
  /** On the energy. */
  tolerance: number;
  /** The energy of order 0, from which progress counts while strips are still to come. */
  uncoupled: number;
  /** Ends every series there, with no Krylov solve. */
  order?: number;
  /** By default, what the device allows. */
  largestTensor?: number;
}

export interface RecursionOutcome {
  byOrder: number[];
  truncation: number;
  krylovNodes: number;
  converged: boolean;
}

/** Takes each monomer's C(ω) D, for some columns of D, and their factor in the energy. */
export type ResponseSink = (factor: number, responses: Matrix[]) => void;

const MOST_ORDERS = 30;
/** A series is not judged before this order, since its first terms are irregular. */
const TRIAL_ORDERS = 8;
/** A slow part may hide behind terms that still fall quickly, so no faster fall than this is trusted. */
const LEAST_RATIO = 0.75;
/** The strips in progress hold about this many elements. */
const BATCH_ELEMENTS = 2 ** 25;

interface Side {
  operator: ResponseOperator;
  vectors: Matrix;
  /** Dᵀ */
  projector: RowPanels;
}

interface Strip {
  node: QuadratureNode;
  columns: number[];
  /** What each order added to the energy. */
  changes: number[];
}

const factorOf = ({ node }: Strip): number => (-8 / Math.PI) * node.weight;

/** The ratio of successive terms, and the sum of all that are still to come. Terms alternate, so they count in twos. */
function outlook(changes: number[]): { ratio: number; tail: number } {
  const [before, latest] = [changes.slice(-4, -2), changes.slice(-2)].map((two) => Math.max(0, ...two.map(Math.abs)));
  const ratio = Math.max(LEAST_RATIO, latest && Math.sqrt(latest / before));
  return { ratio, tail: ratio < 1 ? (latest * ratio) / (1 - ratio) : Infinity };
}

/** One strip's series for both monomers, with their Π = Dᵀ C. */
class StripSeries {
  readonly series: ResponseSeries[];
  private readonly Π: Tensor[];

  constructor(
    private readonly scope: Scope,
    private readonly sides: Side[],
    readonly strip: Strip,
    sources: Tensor[],
  ) {
    this.series = sides.map(
      ({ operator }, side) => new ResponseSeries(scope, operator, sources[side], strip.node.position),
    );
    this.Π = sides.map(({ vectors }) => scope.zeros([vectors.columns, strip.columns.length]));
  }

  /** Adds the next order's change of Tr Π_A Π_B to `change`. It is built from the new terms, so f32 spoils only them. */
  addOrder(change: Tensor): void {
    using work = this.scope.child();
    this.series.forEach((series, side) => {
      if (this.strip.changes.length > 0) series.advance();
      const step = this.sides[side].projector.times(work, series.term);
      work.addEinsum(change, factorOf(this.strip), "LM,LM->", step, this.Π[1 - side]);
      work.add(this.Π[side], step);
    });
  }
}

function cutIntoStrips(nodes: QuadratureNode[], rank: number, mostColumns: number): Strip[] {
  const starts = range(0, Math.ceil(rank / mostColumns)).map((index) => index * mostColumns);
  return nodes.flatMap((node) =>
    starts.map((start) => ({ node, columns: range(start, Math.min(rank, start + mostColumns)), changes: [] })),
  );
}

export async function recurse(
  responses: Response[],
  vectors: Matrix[],
  nodes: QuadratureNode[],
  { tolerance, uncoupled, order: lastOrder, largestTensor }: RecursionOptions,
  sink: ResponseSink,
  task: Task,
): Promise<RecursionOutcome> {
  using owner = task.scope("fast");
  const largest = Math.min(largestTensor ?? owner.largestTensor, BATCH_ELEMENTS / 8);
  const limit = largestTensor ?? owner.largestTensor;
  const sides = responses.map((response, side): Side => ({
    operator: new ResponseOperator(owner, response, limit),
    vectors: vectors[side],
    projector: new RowPanels(owner, transpose(vectors[side]), limit),
  }));
  const height = Math.max(...vectors.map(({ rows }) => rows));
  const strips = cutIntoStrips(nodes, vectors[0].columns, Math.max(1, Math.floor(largest / height)));
  const sourcesOf = ({ columns }: Strip): Matrix[] => vectors.map((matrix) => pickColumns(matrix, columns));
  const share = tolerance / strips.length;
  const totalThrough = (order: number): number => sum(strips.map(({ changes }) => sum(changes.slice(0, order + 1))));
  const verdict = ({ changes }: Strip): "go on" | "done" | "give up" => {
    const order = changes.length - 1;
    if (lastOrder !== undefined) return order < lastOrder ? "go on" : "done";
    const { ratio, tail } = outlook(changes);
    if (order >= 3 && tail < share) return "done";
    const isHopeless =
      order >= TRIAL_ORDERS &&
      changes.slice(-3).every((_, back) => outlook(changes.slice(0, order + 1 - back)).ratio > 0.8);
    return (isHopeless && ratio > 0.8) || order === MOST_ORDERS ? "give up" : "go on";
  };

  const perBatch = Math.max(1, Math.floor(BATCH_ELEMENTS / (8 * height * (strips[0]?.columns.length ?? 1))));
  for (let first = 0; first < strips.length; first += perBatch) {
    using scope = owner.child();
    const batch = strips.slice(first, first + perBatch).map(
      (strip) =>
        new StripSeries(
          scope,
          sides,
          strip,
          sourcesOf(strip).map((source) => scope.matrix(source)),
        ),
    );
    for (let order = 0, running = batch; running.length > 0; order++) {
      using work = scope.child();
      const pending = work.zeros([running.length]);
      running.forEach((own, index) => own.addOrder(pending.at(index)));
      const changes = await work.read(pending);
      running.forEach(({ strip }, index) => strip.changes.push(changes[index]));
      await task.iteration({
        iteration: order,
        energy: uncoupled + totalThrough(order) - totalThrough(0),
        residual: Math.abs(sum(changes)),
        tolerance,
      });
      running = running.filter(({ strip }) => verdict(strip) === "go on");
    }
    for (const { strip, series } of batch.filter(({ strip }) => verdict(strip) === "done"))
      sink(factorOf(strip), await Promise.all(series.map((own) => readMatrix(scope, own.sum))));
  }

  const failed = strips.filter((strip) => verdict(strip) === "give up");
  const errors = strips
    .filter((strip) => !failed.includes(strip))
    .map(({ changes }) => Math.min(outlook(changes).tail, 10 * Math.abs(changes[changes.length - 1])));
  let converged = true;
  for (const [index, strip] of failed.entries()) {
    const size = Math.abs(strip.changes[0]);
    const solved = [];
    for (const [side, source] of sourcesOf(strip).entries()) {
      const accuracy = Math.max(1e-11, Math.min(1e-3, share / size / 20));
      solved.push(await solveResponse(sides[side].operator, source, () => strip.node.position ** 2, task, accuracy));
    }
    sink(
      factorOf(strip),
      solved.map(({ solution }) => solution),
    );
    errors.push(size * sum(solved.map(({ error }) => error)));
    converged &&= solved.every((own) => own.converged);
    await task.fraction((index + 1) / failed.length);
  }
  const lengths = (list: Strip[]): number[] => list.map(({ changes }) => changes.length);
  const orders = failed.length > 0 ? Math.min(...lengths(failed)) : Math.max(1, ...lengths(strips));
  return {
    byOrder: range(0, orders).map(totalThrough),
    truncation: sum(errors),
    krylovNodes: new Set(failed.map(({ node }) => node)).size,
    converged,
  };
}
