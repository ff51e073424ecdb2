/**
 * Second-order dispersion by three routes (Hapka and others 2023). Each gives the amplitudes t between the monomers'
 * zeroth-order modes, and the energy is Σ t g, with the coupling g = D_A D_Bᵀ of eq. 9.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { solveLinear } from "../../math/lu.ts";
import {
  at,
  combine,
  type Matrix,
  multiply,
  pickColumns,
  rowOf,
  tabulate,
  transpose,
  transposeTimes,
  identity,
} from "../../math/matrix.ts";
import { halfLineQuadrature, type QuadratureNode } from "../../math/quadrature.ts";
import { dot, range, sum } from "../../math/vector.ts";
import { compress } from "./compression.ts";
import { cheapestRoute } from "./cost.ts";
import { coupledModes, type Response, toModes, withZerothOrder } from "./erpa.ts";
import type { Modes } from "./modes.ts";
import type { InteractionOptions, Route } from "./options.ts";
import { INTEGRAL_FACTOR, recurse, type ResponseSink } from "./recursion.ts";
import { uncoupledResponse } from "./response-solver.ts";
import { type FrequencyIntegral, RECURSION_STAGE } from "./result.ts";

export interface Dispersion {
  energy: number;
  uncoupled: number;
  /** The part of `uncoupled` that lies within both active spaces. */
  withinActive: number;
  /** Both [mode of A, mode of B]. */
  amplitudes: Matrix;
  coupling: Matrix;
  route: Route;
  integral?: FrequencyIntegral;
  converged: boolean;
}

export type DispersionOptions = Pick<InteractionOptions, "route" | "nodes" | "order" | "tolerance"> & {
  /** The leading Cholesky vectors to use. */
  vectors: number;
  /** True if the coupled modes are needed anyway. */
  hasModes: boolean;
  largestTensor?: number;
};

interface Grid {
  nodes: QuadratureNode[];
  error: number;
}

/** The grid, the compression and the series share the tolerance equally. */
const ERROR_SHARE = 1 / 3;
/** Far apart, the whole energy is smaller than the usual tolerance. */
const RELATIVE_TOLERANCE = 1e-3;
/** In hartree. */
const MEDIAN_FREQUENCY = 0.5;
const NODE_COUNTS = [16, 20, 24, 32, 48, 64];

export function frequencyGrid(nodes: number): QuadratureNode[] {
  return halfLineQuadrature(nodes, MEDIAN_FREQUENCY);
}

/** What the frequency integral makes of 1 / (a + b). The two differ only for a downward transition. */
function casimirPolder(a: number, b: number): number {
  return Math.sign(a * b) / (Math.abs(a) + Math.abs(b));
}

/** Eq. 1's amplitudes between two sets of modes, from the coupling between them. */
function amplitudesOf(coupling: Matrix, a: Float64Array, b: Float64Array): Matrix {
  return tabulate(a.length, b.length, (ν, μ) => -4 * at(coupling, ν, μ) * casimirPolder(a[ν], b[μ]));
}

/** Eq. 1, with its amplitudes between the given modes. */
export function modeAmplitudes(coupling: Matrix, [a, b]: Modes[]): { amplitudes: Matrix; energy: number } {
  const between = transposeTimes(a.y, coupling, b.y);
  const amplitudes = amplitudesOf(between, a.frequencies, b.frequencies);
  return { amplitudes, energy: dot(amplitudes.data, between.data) };
}

/** The uncoupled energy of each mode of A. */
function uncoupledEnergies(coupling: Matrix, [a, b]: Response[]): number[] {
  const amplitudes = amplitudesOf(coupling, a.energies, b.energies);
  return range(0, coupling.rows).map((ν) => dot(rowOf(amplitudes, ν), rowOf(coupling, ν)));
}

/** How far a grid misses the uncoupled energy, which is known exactly. Errors of A's modes are not allowed to cancel. */
function quadratureError(nodes: QuadratureNode[], coupling: Matrix, responses: Response[], exact: number[]): number {
  const [a, b] = responses.map((response) => transpose(uncoupledResponse(response, nodes)));
  const felt = multiply({ ...coupling, data: coupling.data.map((g) => g * g) }, b);
  const integral = (ν: number): number =>
    INTEGRAL_FACTOR * sum(nodes.map(({ weight }, node) => weight * at(a, ν, node) * at(felt, ν, node)));
  return sum(exact.map((energy, ν) => Math.abs(integral(ν) - energy)));
}

/** Eq. 8 as it stands: one factorisation at each frequency. */
async function solveAtNodes(
  responses: Response[],
  vectors: Matrix[],
  nodes: QuadratureNode[],
  sink: ResponseSink,
  task: Task,
): Promise<void> {
  const equations = responses.map(({ energies, ...couplings }, side) => {
    const [plus, minus] = [couplings.plus, couplings.minus].map((coupling) => withZerothOrder(energies, coupling));
    return { square: multiply(plus, minus), right: multiply(plus, vectors[side]) };
  });
  for (const [index, { position, weight }] of nodes.entries()) {
    await task.fraction(index / nodes.length);
    const solve = ({ square, right }: (typeof equations)[number]): Matrix =>
      solveLinear(combine([1, square], [position ** 2, identity(square.rows)]), right);
    sink(INTEGRAL_FACTOR * weight, equations.map(solve));
  }
}

type Found = Pick<Dispersion, "amplitudes" | "route" | "integral" | "converged">;

async function byDiagonalisation(coupling: Matrix, responses: Response[], task: Task): Promise<Found> {
  const modes: Modes[] = [];
  for (const [side, response] of responses.entries()) {
    await task.fraction(side / 2);
    modes.push(coupledModes(response));
  }
  const amplitudes = multiply(modes[0].y, modeAmplitudes(coupling, modes).amplitudes, transpose(modes[1].y));
  return { amplitudes, route: "diagonalization", converged: true };
}

/** The fewest nodes that meet the tolerance, unless the job fixes their number. */
function chooseGrid(coupling: Matrix, responses: Response[], uncoupled: number[], options: DispersionOptions): Grid {
  const [count, ...more] = options.nodes ? [options.nodes] : NODE_COUNTS;
  const gridOf = (nodes: QuadratureNode[]): Grid => ({
    nodes,
    error: quadratureError(nodes, coupling, responses, uncoupled),
  });
  return more.reduce(
    (grid, finer) => (grid.error < ERROR_SHARE * options.tolerance ? grid : gridOf(frequencyGrid(finer))),
    gridOf(frequencyGrid(count)),
  );
}

/** Eq. 11. */
async function byFrequencyIntegral(
  route: Route,
  { coupling, vectors, uncoupled, grid }: { coupling: Matrix; vectors: Matrix[]; uncoupled: number[]; grid: Grid },
  responses: Response[],
  options: DispersionOptions,
  task: Task,
): Promise<Found> {
  const { nodes } = grid;
  const tolerance = ERROR_SHARE * options.tolerance;
  const compressed = compress(vectors, responses, tolerance);
  const kept = amplitudesOf(
    multiply(compressed[0], transpose(compressed[1])),
    responses[0].energies,
    responses[1].energies,
  );
  const errors = {
    quadrature: grid.error,
    compression: Math.abs(dot(kept.data, coupling.data) - sum(uncoupled)),
    truncation: 0,
  };
  const integral = { nodes: nodes.length, vectors: options.vectors, rank: compressed[0].columns, errors };

  using host = new Scope();
  const total = host.zeros([coupling.rows, coupling.columns]);
  const sink: ResponseSink = (factor, [a, b]) => {
    using work = host.child();
    work.addEinsum(total, factor, "pL,rL->pr", work.matrix(a), work.matrix(b));
  };
  const amplitudes = (): Matrix => ({ ...coupling, data: total.data.slice() });
  if (route === "solve") {
    await solveAtNodes(responses, compressed, nodes, sink, task);
    return { amplitudes: amplitudes(), route, integral, converged: true };
  }
  const { converged, truncation, ...series } = await task.stage(RECURSION_STAGE, (stage) =>
    recurse(responses, compressed, nodes, { ...options, tolerance, uncoupled: sum(uncoupled) }, sink, stage),
  );
  return {
    amplitudes: amplitudes(),
    route,
    integral: { ...integral, ...series, errors: { ...errors, truncation } },
    converged,
  };
}

export async function dispersion(responses: Response[], given: DispersionOptions, task: Task): Promise<Dispersion> {
  const [a, b] = responses;
  const vectors = responses.map((own) =>
    toModes(own, "density", pickColumns(own.pairVectors, range(0, given.vectors))),
  );
  const coupling = multiply(vectors[0], transpose(vectors[1]));
  const uncoupled = uncoupledEnergies(coupling, responses);
  const options = { ...given, tolerance: Math.min(given.tolerance, RELATIVE_TOLERANCE * Math.abs(sum(uncoupled))) };
  const sizes = responses.map(({ basis }) => basis.length);
  const wanted = options.order === undefined ? options.route : "recursion";
  const grid = chooseGrid(coupling, responses, uncoupled, options);
  const route =
    wanted === "auto"
      ? cheapestRoute({ ...options, modes: sizes, nodes: grid.nodes.length }, task.scope().speedup)
      : wanted;
  const found = await (route === "diagonalization" || options.tolerance === 0
    ? byDiagonalisation(coupling, responses, task)
    : byFrequencyIntegral(route, { coupling, vectors, uncoupled, grid }, responses, options, task));
  const activeOnly = tabulate(sizes[0], sizes[1], (ν, μ) =>
    a.basis[ν].isActive && b.basis[μ].isActive ? at(coupling, ν, μ) : 0,
  );
  return {
    ...found,
    energy: dot(found.amplitudes.data, coupling.data),
    uncoupled: sum(uncoupled),
    withinActive: sum(uncoupledEnergies(activeOnly, responses)),
    coupling,
  };
}
