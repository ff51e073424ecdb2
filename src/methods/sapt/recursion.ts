/**
 * Dispersion at the fifth power: both monomers' series, order by order, in the frequency integral of eq. 11.
 *
 * The integral is a sum over pairs of a frequency node and a Cholesky column, and these never mix. So they are sorted by
 * size and cut into strips that fit the device's buffers, and the smaller strips stop after a few orders. A strip's
 * tensors stay on the device until it ends, and each order reads back one number for it.
 */
import { RowPanels } from "../../compute/row-panels.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { at, type Matrix, multiply, pickColumns, readMatrix, scaleColumns, transpose } from "../../math/matrix.ts";
import type { QuadratureNode } from "../../math/quadrature.ts";
import { largestMagnitude, range, sum } from "../../math/vector.ts";
import type { Response } from "./erpa.ts";
import {
  ResponseOperator,
  ResponseSeries,
  type SolvedResponse,
  solveResponse,
  uncoupledResponse,
} from "./response-solver.ts";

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

/** Takes each monomer's C(ω) D, for some columns of D, and their factor in the amplitudes. */
export type ResponseSink = (factor: number, responses: Matrix[]) => void;

export const INTEGRAL_FACTOR = -8 / Math.PI;
const MOST_ORDERS = 50;
/** A series is not given up before this order, since its first terms are irregular. */
const TRIAL_ORDERS = 8;
/** A slow part may hide behind terms that still fall quickly, so no faster fall than this is trusted. */
const LEAST_RATIO = 0.75;
/** Terms that fall more slowly than this would take longer than a Krylov solve. */
const CRAWLING_RATIO = 0.8;
/** Each of the tensors of the strips in progress has about this many elements in all. */
const BATCH_ELEMENTS = 2 ** 22;
const STRIPS = 16;
const LEAST_WIDTH = 64;

interface Side {
  operator: ResponseOperator;
  /** D and Dᵀ */
  vectors: Matrix;
  projector: RowPanels;
}

interface Strip {
  columns: { node: QuadratureNode; vector: number }[];
  /** What each order added to the energy. */
  changes: number[];
}

/** Largest first, as judged by the diagonals of the two uncoupled Π. */
function columnsBySize(sides: Side[], nodes: QuadratureNode[]): Strip["columns"] {
  const [a, b] = sides.map(({ operator, vectors }) =>
    multiply(uncoupledResponse(operator.response, nodes), {
      ...vectors,
      data: vectors.data.map((value) => value * value),
    }),
  );
  const sized = nodes.flatMap((node, row) =>
    range(0, a.columns).map((vector) => ({
      node,
      vector,
      size: Math.abs(node.weight * at(a, row, vector) * at(b, row, vector)),
    })),
  );
  return sized.sort((left, right) => right.size - left.size);
}

/** The strip's columns of D, each times the root of its node's weight. */
function sourceOf({ columns }: Strip, { vectors }: Side): Matrix {
  const picked = pickColumns(
    vectors,
    columns.map(({ vector }) => vector),
  );
  return scaleColumns(
    picked,
    columns.map(({ node }) => Math.sqrt(node.weight)),
  );
}

const squaredFrequencies = ({ columns }: Strip): number[] => columns.map(({ node }) => node.position ** 2);

/** The ratio of successive terms, and the sum of all that are still to come. Terms alternate, so they count in twos. */
function outlook(changes: number[]): { ratio: number; tail: number } {
  const [before, latest] = [changes.slice(-4, -2), changes.slice(-2)].map(largestMagnitude);
  const ratio = Math.max(LEAST_RATIO, latest && Math.sqrt(latest / before));
  return { ratio, tail: latest / (1 - Math.min(ratio, 0.99)) };
}

function verdictOn(changes: number[], tolerance: number, lastOrder?: number): "go on" | "done" | "give up" {
  const order = changes.length - 1;
  if (lastOrder !== undefined) return order < lastOrder ? "go on" : "done";
  if (order >= 3 && outlook(changes).tail < tolerance) return "done";
  const crawls = [0, 1, 2].every((back) => outlook(changes.slice(0, order + 1 - back)).ratio > CRAWLING_RATIO);
  return (order >= TRIAL_ORDERS && crawls) || order === MOST_ORDERS ? "give up" : "go on";
}

/** One strip's series for both monomers, with their Π = Dᵀ C. */
class StripSeries {
  readonly series: ResponseSeries[];
  private readonly Π: Tensor[];

  constructor(
    private readonly scope: Scope,
    private readonly sides: Side[],
    readonly strip: Strip,
  ) {
    this.series = sides.map(
      (side) => new ResponseSeries(scope, side.operator, sourceOf(strip, side), squaredFrequencies(strip)),
    );
    this.Π = sides.map(({ vectors }) => scope.zeros([vectors.columns, strip.columns.length]));
  }

  /** Adds the next order's change of the energy to `change`. It is built from the new terms, so f32 spoils only them. */
  addOrder(change: Tensor): void {
    using work = this.scope.child();
    this.series.forEach((series, side) => {
      if (this.strip.changes.length > 0) series.advance();
      const step = this.sides[side].projector.times(work, series.term);
      work.addEinsum(change, INTEGRAL_FACTOR, "LM,LM->", step, this.Π[1 - side]);
      work.add(this.Π[side], step);
    });
  }
}

function inRuns<Item>(items: Item[], length: number): Item[][] {
  return range(0, Math.ceil(items.length / length)).map((run) => items.slice(run * length, (run + 1) * length));
}

/** For a strip whose series failed. `error` is on the energy, like the tolerance. */
async function byKrylov(
  strip: Strip,
  sides: Side[],
  tolerance: number,
  task: Task,
): Promise<{ solved: SolvedResponse[]; error: number }> {
  // The residual understates the error in the slow modes that made the series fail.
  const size = 10 * Math.abs(strip.changes[0]);
  const accuracy = Math.max(1e-11, Math.min(1e-3, tolerance / size / 2));
  const solved: SolvedResponse[] = [];
  for (const side of sides)
    solved.push(await solveResponse(side.operator, sourceOf(strip, side), squaredFrequencies(strip), accuracy, task));
  return { solved, error: size * sum(solved.map(({ error }) => error)) };
}

export async function recurse(
  responses: Response[],
  vectors: Matrix[],
  nodes: QuadratureNode[],
  options: RecursionOptions,
  sink: ResponseSink,
  task: Task,
): Promise<RecursionOutcome> {
  using owner = task.scope("fast");
  const { tolerance, uncoupled, largestTensor = owner.largestTensor } = options;
  const sides = responses.map((response, side): Side => ({
    operator: new ResponseOperator(owner, response, largestTensor),
    vectors: vectors[side],
    projector: new RowPanels(owner, transpose(vectors[side]), largestTensor),
  }));
  const [height, rank] = [Math.max(...vectors.map(({ rows }) => rows)), vectors[0].columns];
  const fitting = Math.max(1, Math.floor(Math.min(largestTensor, BATCH_ELEMENTS) / Math.max(height, rank)));
  const columns = columnsBySize(sides, nodes);
  const width = Math.min(fitting, Math.max(LEAST_WIDTH, Math.ceil(columns.length / STRIPS)));
  const strips = inRuns(columns, width).map((own): Strip => ({ columns: own, changes: [] }));
  const share = tolerance / strips.length;
  const those =
    (verdict: ReturnType<typeof verdictOn>) =>
    ({ changes }: Strip): boolean =>
      verdictOn(changes, share, options.order) === verdict;
  const totalThrough = (order: number): number => sum(strips.map(({ changes }) => sum(changes.slice(0, order + 1))));

  for (const batch of inRuns(strips, Math.max(1, Math.floor(BATCH_ELEMENTS / (height * width))))) {
    using scope = owner.child();
    const started = batch.map((strip) => new StripSeries(scope, sides, strip));
    for (let order = 0, running = started; running.length > 0; order++) {
      using work = scope.child();
      const pending = work.zeros([running.length]);
      running.forEach((own, index) => own.addOrder(pending.at(index)));
      const changes = await work.read(pending);
      running.forEach(({ strip }, index) => strip.changes.push(changes[index]));
      const energy = uncoupled + totalThrough(order) - totalThrough(0);
      await task.iteration({ iteration: order, energy, residual: Math.abs(sum(changes)), tolerance });
      running = running.filter(({ strip }) => those("go on")(strip));
    }
    for (const { series } of started.filter(({ strip }) => those("done")(strip)))
      sink(INTEGRAL_FACTOR, await Promise.all(series.map((own) => readMatrix(scope, own.sum))));
  }

  const failed = strips.filter(those("give up"));
  let truncation = sum(strips.filter(those("done")).map(({ changes }) => outlook(changes).tail));
  let converged = true;
  for (const [index, strip] of failed.entries()) {
    await task.fraction(index / failed.length);
    const { solved, error } = await byKrylov(strip, sides, share, task);
    sink(
      INTEGRAL_FACTOR,
      solved.map(({ solution }) => solution),
    );
    truncation += error;
    converged &&= solved.every((own) => own.converged);
  }
  const lengths = (list: Strip[]): number[] => list.map(({ changes }) => changes.length);
  const orders = failed.length > 0 ? Math.min(...lengths(failed)) : Math.max(...lengths(strips));
  const krylovNodes = new Set(failed.flatMap((strip) => strip.columns.map(({ node }) => node))).size;
  return { byOrder: range(0, orders).map(totalThrough), truncation, krylovNodes, converged };
}
