/** No-pair MP2 on a closed shell of spinors, and the natural spinors of its unrelaxed density. */
import { repulsionOf, transformVectors } from "../../chemistry/relativity/no-pair.ts";
import type { SpinorHamiltonian } from "../../chemistry/relativity/spinor-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { complexMatrix } from "../../math/complex.ts";
import { combine, identity, readMatrix, transpose } from "../../math/matrix.ts";
import {
  combineQuaternions,
  fromComplex,
  type QuaternionMatrix,
  quaternionColumns,
  timesUnit,
} from "../../math/quaternion.ts";
import { range } from "../../math/vector.ts";
import type { Calculation } from "../method.ts";
import type { DiracFockSolution, PairSet } from "./dirac-fock.ts";
import { naturalPairs } from "./natural-pairs.ts";

export interface SpinorMp2 {
  correlation: number;
  natural: PairSet;
}

/** Σ t t† over all of the first partners i, kept as its real part and the half of its imaginary part that is made. */
class DensitySum {
  private readonly re: Tensor;
  private readonly halfIm: Tensor;

  constructor(
    private readonly scope: Scope,
    order: number,
    private readonly subscripts: string,
  ) {
    [this.re, this.halfIm] = [scope.zeros([order, order]), scope.zeros([order, order])];
  }

  add(work: Scope, re: Tensor, im: Tensor): void {
    for (const plane of [re, im]) work.addEinsum(this.re, 1, this.subscripts, plane, plane);
    work.addEinsum(this.halfIm, 1, this.subscripts, im, re);
  }

  /** The second partners add the time reverse, so this mean is half of the whole sum. */
  async mean(imaginarySign: number): Promise<QuaternionMatrix> {
    const [re, half] = [await readMatrix(this.scope, this.re), await readMatrix(this.scope, this.halfIm)];
    return fromComplex(complexMatrix(re, combine([imaginarySign, half], [-imaginarySign, transpose(half)])));
  }
}

async function solve(
  hamiltonian: SpinorHamiltonian,
  { set, closed }: DiracFockSolution,
  frozen: number,
  task: Task,
): Promise<SpinorMp2> {
  using scope = task.scope();
  const [holes, particles] = [range(frozen, closed), range(closed, set.energies.length)];
  const title = "MP2 natural pairs";
  if (particles.length === 0) return { correlation: 0, natural: { ...set, title } };
  const [occupied, virtual] = [holes, particles].map((own) => quaternionColumns(set.pairs, own));
  const vectors = await transformVectors(scope, hamiltonian, virtual, occupied, task);
  const [o, v] = [2 * holes.length, 2 * particles.length];
  const [lower, upper] = [holes, particles].map((own) =>
    Float64Array.from(own.flatMap((pair) => [set.energies[pair], set.energies[pair]])),
  );
  const [lost, gained] = [new DensitySum(scope, o, "jab,kab->jk"), new DensitySum(scope, v, "jca,jcb->ab")];
  let correlation = 0;
  for (let pair = 0; pair < holes.length; pair++) {
    await task.fraction(pair / holes.length);
    using work = scope.child();
    const integrals = await repulsionOf(work, vectors, pair);
    const [re, im] = [integrals.re, integrals.im].map(({ data }) => {
      const amplitudes = work.empty([o, v, v]);
      const out = amplitudes.data;
      for (let j = 0, to = 0; j < o; j++) {
        for (let a = 0; a < v; a++) {
          for (let b = 0; b < v; b++, to++) {
            const antisymmetric = data[(2 * a * v + b) * o + j] - data[(2 * b * v + a) * o + j];
            out[to] = antisymmetric / (lower[2 * pair] + lower[j] - upper[a] - upper[b]);
            // A quarter, for each of the two partners i.
            correlation += 0.5 * antisymmetric * out[to];
          }
        }
      }
      return amplitudes;
    });
    for (const density of [lost, gained]) density.add(work, re, im);
  }
  const filled = combineQuaternions([1, timesUnit(identity(holes.length))], [-1, await lost.mean(-1)]);
  const natural = naturalPairs(naturalPairs(set, frozen, filled), closed, await gained.mean(1));
  const roles = natural.roles.map((role, pair) => (pair < frozen ? "frozen" : role));
  return { correlation, natural: { ...natural, title, roles } };
}

export async function spinorMp2(calculation: Calculation, reference: DiracFockSolution): Promise<SpinorMp2> {
  if (reference.openShell)
    throw new ResolventError(
      "MP2 over spinors needs a closed shell. For an open one use gmc-qdpt with an active space.",
    );
  const hamiltonian = await calculation.spinorHamiltonian();
  const { scf, frozenCore } = calculation.settings;
  return calculation.step("Spinor MP2", [scf, frozenCore], (task) => solve(hamiltonian, reference, frozenCore, task));
}
