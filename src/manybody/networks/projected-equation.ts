/**
 * The first-order equation Q X Q Ψ1 = -v within the chain of the reference Ψ0, where Q = 1 - |Ψ0⟩⟨Ψ0| and v is orthogonal to
 * Ψ0. Its solution is a sum of matrix product states, each of which lowers the Hylleraas functional with those before it
 * frozen (Guo, Li and Chan, J. Chem. Theory Comput. 14, 4063, 2018). The states are those of -Ψ1.
 */
import type { Task } from "../../compute/task.ts";
import { addScaled, dot } from "../../math/vector.ts";
import { Environment, WindowOperator } from "./environment.ts";
import { LinearSolver } from "./local-solvers.ts";
import { identityMpo, matrixElement } from "./measure.ts";
import type { Mpo } from "./mpo.ts";
import { atStart, type Mps } from "./mps.ts";
import { type Link, sweep, type SweepRule } from "./sweep.ts";

/** Q X Q annuls Ψ0. This times |Ψ0⟩⟨Ψ0| keeps it out of Ψ1, and leaves the functional's minimum where it is. */
const PENALTY = 1;
const NOISE = 1e-4;
const MOST_SWEEPS = 12;
/** A sweep has settled the value if it moved it by less than this, or relatively by the discarded weight or the least share. */
const [SETTLED, LEAST_SHARE] = [1e-10, 1e-6];
const [RESIDUAL, RESIDUAL_PER_ROOT_CHANGE, LOCAL_STEPS] = [1e-7, 0.3, 20];

export interface ProjectedEquation {
  /** Normalised. */
  reference: Mps;
  /** X */
  zeroth: Mpo;
  /** What makes v of the reference. */
  source: Mpo;
}

export interface FirstOrderTerm {
  state: Mps;
  /** The functional of the sum that ends with this term. It lies above E2 if Q X Q is positive. */
  energy: number;
  /** Of the last two-site sweep. */
  discardedWeight: number;
  converged: boolean;
  isIndefinite: boolean;
}

export interface TermRequest {
  dimension: number;
  /** The terms before this one. */
  frozen: readonly FirstOrderTerm[];
  guess: Mps;
  onSweep(step: { energy: number; residual: number; tolerance: number; discardedWeight: number }): Promise<void>;
}

/** Ψ0 and X Ψ0 on a window, and ⟨Ψ0|X|Ψ0⟩ with the penalty. */
interface Projection {
  reference: Float64Array;
  image: Float64Array;
  mean: number;
}

/** Turns X x into Q X Q x with the penalty, given ⟨Ψ0|x⟩ and ⟨X Ψ0|x⟩. */
function project(result: Float64Array, { reference, image, mean }: Projection, overlaps: readonly number[]): void {
  addScaled(addScaled(result, mean * overlaps[0] - overlaps[1], reference), -overlaps[0], image);
}

class ProjectedOperator extends WindowOperator {
  constructor(
    { scope, facing }: WindowOperator,
    private readonly projection: Projection,
  ) {
    super(scope, facing);
  }

  override async apply(vector: Float64Array, result?: Float64Array): Promise<Float64Array> {
    const [found, { reference, image }] = [await super.apply(vector, result), this.projection];
    project(found, this.projection, [dot(reference, vector), dot(image, vector)]);
    return found;
  }

  override async diagonal(): Promise<Float64Array> {
    const { reference, image, mean } = this.projection;
    return (await super.diagonal()).map((own, k) => own + reference[k] * (mean * reference[k] - 2 * image[k]));
  }
}

export async function nextTerm(equation: ProjectedEquation, request: TermRequest, task: Task): Promise<FirstOrderTerm> {
  const [{ zeroth, source }, { dimension, frozen }] = [equation, request];
  const [reference, identity] = [atStart(equation.reference), identityMpo(zeroth.sites)];
  const withReference = (mpo: Mpo, ket: Mps): Promise<number> => matrixElement({ bra: reference, ket }, mpo, task);
  const [mean, overlaps] = [PENALTY + (await withReference(zeroth, reference)), [0, 0]];
  for (const { state } of frozen) {
    overlaps[0] += await withReference(identity, state);
    overlaps[1] += await withReference(zeroth, state);
  }
  const link = (mpo: Mpo, ket?: Mps): Link => ({ environment: new Environment(mpo, task), ket: ket && atStart(ket) });
  // The source comes first, so that the noise is made of its parts.
  const links = [link(source, reference), link(zeroth), link(identity, reference), link(zeroth, reference)];
  links.push(...frozen.map(({ state }) => link(zeroth, state)));
  const [linear, before] = [new LinearSolver(), frozen.at(-1)?.energy ?? 0];
  const solver = (tolerance: number): SweepRule["solve"] => {
    const solve = linear.solver({ tolerance, mostIterations: LOCAL_STEPS });
    return ({ links: [driving, own, plain, turned, ...earlier], ...rest }) => {
      const projection = { reference: plain.image!, image: turned.image!, mean };
      const done = earlier.reduce<Float64Array>(
        (total, { image }) => addScaled(total, 1, image!),
        new Float64Array(rest.size),
      );
      project(done, projection, overlaps);
      const operator = new ProjectedOperator(own.operator, projection);
      return solve({ ...rest, links: [{ operator }, { operator, image: addScaled(driving.image!, -1, done) }] });
    };
  };
  try {
    let state = atStart(request.guess);
    for (const { environment, ket = state } of links) await environment.start({ bra: state, ket });
    let [last, discardedWeight, residual, converged] = [Infinity, 0, 1e-4, false];
    for (let done = 0; !converged && done < MOST_SWEEPS; done++) {
      const rule = { dimension, solve: solver(residual), width: 2, noise: done < 2 ? NOISE ** (done + 1) : 0 } as const;
      const outcome = await sweep(state, links, rule, task);
      const [energy] = outcome.leastValues;
      ({ state, discardedWeight } = outcome);
      const change = Math.abs(energy - last);
      const tolerance = Math.max(SETTLED, Math.max(LEAST_SHARE, discardedWeight) * Math.abs(before + energy));
      await request.onSweep({ energy: before + energy, residual: Math.min(1, change), tolerance, discardedWeight });
      residual = Math.max(RESIDUAL, RESIDUAL_PER_ROOT_CHANGE * Math.sqrt(tolerance / state.sites.length));
      [converged, last] = [change <= tolerance, energy];
    }
    const final = await sweep(state, links, { dimension, solve: solver(residual), width: 1 }, task);
    const { isIndefinite } = linear;
    return { state: final.state, energy: before + final.lastValues[0], discardedWeight, converged, isIndefinite };
  } finally {
    for (const { environment } of links) environment[Symbol.dispose]();
  }
}
