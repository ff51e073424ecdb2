/**
 * The first-order equation of a semi-internal class without contraction: Ψ1 = Σ x†_σ φ[x, σ], with a whole active-space
 * vector for each outer orbital x and spin (Sharma and others, J. Chem. Theory Comput. 13, 488, 2017). A hole is a
 * particle with creators and annihilators exchanged, which alters only the one-electron parts.
 */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { gmres } from "../../math/krylov.ts";
import { addScaled, concatenate, dot, range, scale, sum } from "../../math/vector.ts";
import type { ExternalHamiltonian, FirstOrderSolution, SemiInternalClass } from "../perturbation.ts";
import { denseHamiltonian, type DenseVectors, emptyVectors, Ladder, vectorAt } from "./ladders.ts";

const SPINS = [0, 1];
/** The energy's error goes as its square. */
const RESIDUAL = 1e-6;
const LEAST_GAP = 0.05;

/** One set of vectors for each spin of the outer electron. */
type BySpin = DenseVectors[];

interface Ladders {
  /** From the reference, by spin. */
  first: Ladder[];
  /** From there, by the first spin and the second. */
  second: Ladder[][];
}

function upload(scope: Scope, { data, count }: DenseVectors, ...shape: number[]): Tensor {
  return scope.tensor(data, [...shape, data.length / count]);
}

/** target[x] += Σ_t L_t† images[x, t] */
async function addThrough(scope: Scope, ladder: Ladder, target: DenseVectors, images: Tensor): Promise<void> {
  const { orbitals, count } = target;
  ladder.addAdjoint(target, {
    orbitals,
    electrons: ladder.after,
    count: count * orbitals,
    data: await scope.read(images),
  });
}

async function perturbers(
  owner: Scope,
  state: DenseVectors,
  { first, second }: Ladders,
  one: Tensor,
  two: Tensor,
): Promise<BySpin> {
  const [[labels, n], all] = [one.shape, [] as BySpin];
  for (const spin of SPINS) {
    using scope = owner.child();
    const once = first[spin].apply(state);
    const own = {
      ...once,
      count: labels,
      data: await scope.read(scope.einsum("xt,tK->xK", one, upload(scope, once, n))),
    };
    for (const ladder of second[spin])
      await addThrough(scope, ladder, own, scope.einsum("xtuv,tvK->xuK", two, upload(scope, ladder.apply(once), n, n)));
    all.push(own);
  }
  return all;
}

/** Adds the repulsion between the outer electron and the active ones, in Fink's Hamiltonian. */
async function addRepulsion(
  owner: Scope,
  { second }: Ladders,
  coulomb: Tensor,
  exchange: Tensor,
  given: BySpin,
  images: BySpin,
): Promise<void> {
  const [{ count, orbitals }] = given;
  for (const cases of [
    [[0, 0]],
    [[1, 1]],
    [
      [0, 1],
      [1, 0],
    ],
  ]) {
    using scope = owner.child();
    const twice = cases.map(([outer, inner]) =>
      upload(scope, second[outer][inner].apply(given[outer]), count, orbitals),
    );
    for (const [k, [outer, inner]] of cases.entries()) {
      using work = scope.child();
      const repelled = work.einsum("xytu,yuK->xtK", coulomb, twice[k]);
      work.addEinsum(repelled, -1, "xuyt,yuK->xtK", exchange, twice[cases.length - 1 - k]);
      await addThrough(work, second[outer][inner], images[outer], repelled);
    }
  }
}

/** H0 outside the active orbitals: estimates of its diagonal, and a function that adds its product with the vectors. */
async function outerHamiltonian(
  owner: Scope,
  zeroth: Extract<ExternalHamiltonian, { name: "fink" }>,
  ladders: Ladders,
  { orbitals: n, electrons }: DenseVectors,
  isHole: boolean,
): Promise<{ levels: Float64Array; add(given: BySpin, images: BySpin): Promise<void> }> {
  const labels = zeroth.one.rows;
  const coulomb = owner.tensor(zeroth.coulomb, [labels, labels, n, n]);
  const exchange = owner.tensor(zeroth.exchange, [labels, n, labels, n]);
  const filled = owner.copy(owner.einsum("xytt->xy", coulomb), 2);
  owner.addEinsum(filled, -1, "xtyt->xy", exchange);
  const one = owner.copy(owner.matrix(zeroth.one), isHole ? -1 : 1);
  if (isHole) owner.add(one, filled, -1);
  const levels = owner.einsum("xx->x", one);
  const share = sum(electrons) / (2 * n);
  owner.addEinsum(levels, isHole ? 1 - share : share, "xx->x", filled);
  return {
    levels: await owner.read(levels),
    async add(given, images): Promise<void> {
      using scope = owner.child();
      for (const spin of SPINS)
        addScaled(
          images[spin].data,
          1,
          await scope.read(scope.einsum("xy,yK->xK", one, upload(scope, given[spin], labels))),
        );
      await addRepulsion(scope, ladders, coulomb, exchange, given, images);
    },
  };
}

/** `energy` is the state's, without the Hamiltonian's constant. */
export async function solveSemiInternal(
  hamiltonian: ActiveHamiltonian,
  state: DenseVectors,
  energy: number,
  source: SemiInternalClass,
  zeroth: ExternalHamiltonian,
  task: Task,
): Promise<FirstOrderSolution> {
  using scope = task.scope();
  const [n, isHole, labels] = [state.orbitals, source.kind === "hole", source.one.rows];
  const change = isHole ? 1 : -1;
  const first = SPINS.map((spin) => new Ladder(n, state.electrons, spin, change));
  const ladders = { first, second: first.map(({ after }) => SPINS.map((spin) => new Ladder(n, after, spin, change))) };
  const inner = first.map(({ after }) => denseHamiltonian(scope, hamiltonian, { orbitals: n, electrons: after }, task));
  const two = scope.tensor(source.two, [labels, n, n, n]);
  const one = scope.copy(scope.matrix(source.one), -change);
  if (isHole) {
    scope.addEinsum(one, -2, "xtuu->xt", two);
    scope.addEinsum(one, 1, "xutu->xt", two);
  }
  const coupled = zeroth.name === "fink" ? await outerHamiltonian(scope, zeroth, ladders, state, isHole) : undefined;
  const levels =
    zeroth.name === "dyall" ? zeroth.levels.map((level) => -change * level) : (coupled?.levels as Float64Array);

  const solveGroup = async (start: number, end: number): Promise<FirstOrderSolution> => {
    const bySpin = (vector: Float64Array): BySpin =>
      first.map(({ after }, spin) => {
        const edge = (end - start) * inner[0].diagonal.length;
        return {
          ...emptyVectors(n, after, 0),
          count: end - start,
          data: spin === 0 ? vector.subarray(0, edge) : vector.subarray(edge),
        };
      });
    const apply = async (vector: Float64Array, result: Float64Array): Promise<void> => {
      const [given, images] = [vector, result].map(bySpin);
      for (const spin of SPINS) {
        for (const x of range(0, end - start))
          await inner[spin].apply(vectorAt(given[spin], x), vectorAt(images[spin], x));
      }
      addScaled(result, (coupled ? 0 : levels[start]) - energy, vector);
      await coupled?.add(given, images);
    };
    const gaps = concatenate(
      inner.flatMap(({ diagonal }) =>
        range(start, end).map((x) => diagonal.map((own) => Math.max(LEAST_GAP, own - energy + levels[x]))),
      ),
    );
    const sources = await perturbers(scope, state, ladders, one.slice(0, start, end), two.slice(0, start, end));
    const right = scale(concatenate(sources.map(({ data }) => data)), -1);
    const precondition = (residual: Float64Array): Float64Array => residual.map((value, k) => value / gaps[k]);
    const { solution, converged } = await gmres({ right, apply, precondition }, { tolerance: RESIDUAL, restart: 20 });
    const image = new Float64Array(right.length);
    await apply(solution, image);
    return { energy: dot(solution, image) - 2 * dot(solution, right), norm: dot(solution, solution), converged };
  };

  const total = { energy: 0, norm: 0, converged: true };
  for (let start = 0, width = coupled ? labels : 1; start < labels; start += width) {
    await task.fraction(start / labels);
    const part = await solveGroup(start, start + width);
    Object.assign(total, {
      energy: total.energy + part.energy,
      norm: total.norm + part.norm,
      converged: total.converged && part.converged,
    });
  }
  return total;
}
