/**
 * (z - H) x = b by sweeps, for any z (Baiardi, Kelemen and Reiher, J. Chem. Theory Comput. 18, 415, 2022, eq. 14). Each step
 * asks the residual to be orthogonal to the window, which is no minimum unless z is real and below the spectrum.
 *
 * A complex x is kept as two real states over the same real bases. So any real part of a multiple of it is again a matrix
 * product state, which is not so for complex tensors.
 */
import { Recording } from "../../compute/cpu/groups.ts";
import type { Replay } from "../../compute/cpu/lockstep.ts";
import { cpu } from "../../compute/cpu/runtime.ts";
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { complex, type Complex, divideComplex } from "../../math/complex.ts";
import { gmres, type LinearProblem } from "../../math/krylov.ts";
import { addScaled, concatenate, dot, norm, range } from "../../math/vector.ts";
import { mixed } from "./combinations.ts";
import { Environment, RESIDENT_BYTES, type WindowOperator } from "./environment.ts";
import { identityMpo } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, type Mps } from "./mps.ts";
import { contract, planProduct } from "./products.ts";
import { sweep, type SweepRule } from "./sweep.ts";

export interface LinearRule {
  dimension: number;
  width: 1 | 2;
  mostSweeps: number;
  /** GMRES stops after so many steps, or once the residual has fallen by this factor (eq. 22). */
  localSteps: number;
  localReduction: number;
  /** The sweeps stop once 1 - |overlap|, summed over the steps of one, is below this (eq. 24). */
  overlapTolerance: number;
}

/** A normalised state with its expectation value. */
export interface Approximation {
  state: Mps;
  energy: number;
  /** True once its bases have been through sweeps, so that they need little expansion. */
  isGrown: boolean;
}

/** By sweep. One site cannot enlarge a basis without it. */
export const EXPANSION = { fresh: [1e-4, 1e-4, 1e-6], grown: [1e-8] };
/** In the operator's units. The preconditioner takes no denominator as smaller. */
const LEAST_GAP = 0.02;
/** Relative to the right side: a residual below this is not worth reducing. */
const LEAST_RESIDUAL = 1e-9;

const atLeast = (gap: number, least: number): number => (gap > 0 ? Math.max(gap, least) : Math.min(gap, -least));

/** H on the planes of one window, recorded once for all the steps of a solver. */
export class RecordedProduct implements Disposable {
  private readonly recording = new Recording(1);
  private readonly planes;

  constructor(
    { scope, facing }: WindowOperator,
    count: number,
    private readonly replay: Replay,
  ) {
    const [plan, recorder] = [planProduct(scope, facing), new Scope(this.recording)];
    this.planes = range(0, count).map(() => ({
      input: scope.zeros([facing.ket.size]),
      image: scope.zeros([facing.bra.size]),
    }));
    for (const { input, image } of this.planes) contract(recorder, plan, input, facing.near, facing.far.tensor, image);
  }

  /** The planes lie one after another. */
  async apply(vector: Float64Array, result: Float64Array): Promise<void> {
    this.planes.forEach(({ input, image }, plane) => {
      input.data.set(vector.subarray(plane * input.size, (plane + 1) * input.size));
      image.data.fill(0);
    });
    await this.replay(this.recording);
    this.planes.forEach(({ image }, plane) => result.set(image.data, plane * image.size));
  }

  [Symbol.dispose](): void {
    this.recording[Symbol.dispose]();
  }
}

/** z - H and the inverse of its diagonal, on one plane if z is real and otherwise on two. */
export function shiftedOperator(
  product: RecordedProduct,
  diagonal: Float64Array,
  { re, im }: Complex,
): Required<Pick<LinearProblem, "apply" | "precondition">> {
  const size = diagonal.length;
  // Capping the size of each inverse keeps an accidental resonance of the diagonal from leading the search.
  const gaps = diagonal.map((own) => atLeast(re - own, LEAST_GAP));
  return {
    async apply(x, result): Promise<void> {
      await product.apply(x, result);
      for (let k = 0; k < x.length; k++) result[k] = re * x[k] - result[k];
      for (let k = 0; k < x.length - size; k++) {
        result[k] -= im * x[size + k];
        result[size + k] += im * x[k];
      }
    },
    precondition(x): Float64Array {
      if (im === 0) return x.map((value, k) => value / gaps[k]);
      const result = new Float64Array(x.length);
      for (let k = 0; k < size; k++) {
        const square = gaps[k] * gaps[k] + im * im;
        result[k] = (gaps[k] * x[k] + im * x[size + k]) / square;
        result[size + k] = (gaps[k] * x[size + k] - im * x[k]) / square;
      }
      return result;
    },
  };
}

/**
 * x, not normalised, as one state if z is real and otherwise as its real and imaginary parts. It starts as b / (z - E), which
 * is exact for an eigenstate. The task must keep to the CPU.
 */
export async function applyResolvent(
  mpo: Mpo,
  z: Complex,
  source: Approximation,
  rule: LinearRule,
  { replay, task }: { replay: Replay; task: Task },
): Promise<Mps> {
  const ket = atStart(source.state);
  // The energy of a rough state may meet z by accident.
  const gap = atLeast(z.re - source.energy, source.isGrown ? LEAST_RESIDUAL : LEAST_GAP);
  const factor = divideComplex(complex(1), complex(gap, z.im));
  const parts = z.im === 0 ? [factor.re] : [factor.re, factor.im];
  let state: Mps = { ...ket, roots: parts.map((part) => mixed(ket, [part]).roots[0]) };
  using own = new Environment(mpo, task, RESIDENT_BYTES / cpu().pool.threads);
  using driving = new Environment(identityMpo(mpo.sites), task);
  const links = [{ environment: own }, { environment: driving, ket }];
  for (const { environment } of links) await environment.start({ bra: ket, ket });

  // Each plane counts in the bases by its share of the norm.
  const weights = parts.map(() => 1);
  let change = 0;
  const solve: SweepRule["solve"] = async ({ guesses, size, links: [{ operator }, { image }] }) => {
    using product = new RecordedProduct(operator, parts.length, replay);
    const [guess, right] = [concatenate(guesses), new Float64Array(parts.length * size)];
    right.set(image!);
    const { solution } = await gmres(
      { ...shiftedOperator(product, await operator.diagonal(), z), right, guess },
      {
        tolerance: LEAST_RESIDUAL,
        reduction: rule.localReduction,
        mostIterations: rule.localSteps,
        restart: rule.localSteps,
        isComplex: z.im !== 0,
      },
    );
    const vectors = parts.map((_, plane) => solution.subarray(plane * size, (plane + 1) * size));
    const total = dot(solution, solution) || 1;
    vectors.forEach((vector, plane) => (weights[plane] = dot(vector, vector) / total));
    change += norm(addScaled(guess, -1, solution)) ** 2 / (2 * total);
    return { vectors, values: [total] };
  };
  const noises = (source.isGrown ? EXPANSION.grown : EXPANSION.fresh).slice(0, Math.max(1, rule.mostSweeps - 1));
  for (let done = 0; done < rule.mostSweeps; done++) {
    change = 0;
    ({ state } = await sweep(state, links, { ...rule, solve, weights, noise: noises[done] }, task));
    // The first sweep from a fresh state may change little only because its bases are still too small.
    if ((done > 0 || source.isGrown) && change < rule.overlapTolerance) break;
  }
  return state;
}
