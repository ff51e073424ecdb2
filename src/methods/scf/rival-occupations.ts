/**
 * Looks for a lower determinant with its electrons in other irreps. No rotation that keeps the symmetry leads there, and
 * filling the lowest orbitals does not either, because each solution's own field lowers the orbitals that it occupies.
 */
import { HESSIAN_INTEGRAL_ERROR } from "../../chemistry/orbital-hessian.ts";
import { IRREPS } from "../../manybody/determinants/counting.ts";
import { at, diagonalOf, joinColumns, pickColumns, readMatrix } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";
import { converge, type ScfOutcome, type ScfRun } from "./converge.ts";
import { evaluate, type EvaluatedDeterminant, viewsOf } from "./determinant.ts";
import { type Occupation, occupationOf, occupy } from "./occupation.ts";
import { energyWhenStable, SAME_END } from "./stability.ts";

/** Relaxing the orbitals seldom gains more than this, in hartree. */
const RELAXATION = 0.25;
const MOST_TRIALS = 6;
/** A rival that is itself a saddle starts the search anew, so it must lead this much lower, in hartree. */
const WORTH_A_DETOUR = 1e-3;

/** Takes an electron from an irrep's highest orbital (-1), or adds one to its lowest empty orbital (+1). */
interface Change {
  spin: number;
  irrep: number;
  electrons: number;
  orbital: number;
}

/** Every occupation that moves at most one electron of each spin, with its energy if the orbitals did not relax. */
async function neighbours(
  run: ScfRun,
  point: EvaluatedDeterminant,
): Promise<{ occupation: Occupation; cost: number }[]> {
  const views = viewsOf(point);
  const current = occupationOf(point);
  const viewOf = (spin: number): (typeof views)[number] => views[spin % views.length];
  // Half filling a degenerate level would break the symmetry of a closed shell, such as that of C2, if not its point group.
  const levels =
    views.length === 1 && point.counts[0] === point.counts[1] ? diagonalOf(views[0].fock) : new Float64Array();
  const breaksClosedShell = (orbital: number): boolean =>
    levels.some((level, other) => other !== orbital && Math.abs(level - levels[orbital]) < 1e-5);
  const changes = [0, 1].flatMap((spin) =>
    range(0, IRREPS).flatMap((irrep) => {
      const members = viewOf(spin).orbitals.irreps.flatMap((own, index) => (own === irrep ? [index] : []));
      const both = [-1, 1].map((electrons): Change => ({
        spin,
        irrep,
        electrons,
        orbital: members[current[irrep][spin] + (electrons - 1) / 2],
      }));
      return both.filter(({ orbital }) => orbital !== undefined && !breaksClosedShell(orbital));
    }),
  );
  if (changes.length === 0) return [];
  const frontier = joinColumns(
    changes.map(({ spin, orbital }) => pickColumns(viewOf(spin).orbitals.coefficients, [orbital])),
  );
  using scope = run.task.scope("fast");
  const vectors = run.hamiltonian.twoElectron.leading(10 * HESSIAN_INTEGRAL_ERROR).transform(scope, frontier, frontier);
  const coulomb = await readMatrix(scope, scope.einsum("Ppp,Pqq->pq", vectors, vectors));
  const exchange = await readMatrix(scope, scope.einsum("Ppq,Ppq->pq", vectors, vectors));

  const indices = range(0, changes.length);
  const [alphaMoves, betaMoves] = [0, 1].map((spin) => {
    const [holes, particles] = [-1, 1].map((sign) =>
      indices.filter((k) => changes[k].spin === spin && changes[k].electrons === sign),
    );
    return [
      [],
      ...holes.flatMap((from) =>
        particles.filter((to) => changes[to].irrep !== changes[from].irrep).map((to) => [from, to]),
      ),
    ];
  });
  return alphaMoves
    .flatMap((alpha) => betaMoves.map((beta) => [...alpha, ...beta]))
    .slice(1)
    .map((move) => {
      const occupation = current.map((pair): [number, number] => [...pair]);
      let cost = 0;
      for (const k of move) {
        const { spin, irrep, electrons, orbital } = changes[k];
        const { focks } = viewOf(spin);
        const repulsion = move.map(
          (l) => changes[l].electrons * (at(coulomb, k, l) - (changes[l].spin === spin ? at(exchange, k, l) : 0)),
        );
        occupation[irrep][spin] += electrons;
        cost += electrons * (at(focks[spin % focks.length], orbital, orbital) + sum(repulsion) / 2);
      }
      return { occupation, cost };
    })
    .filter(({ occupation }) => views.length === 2 || occupation.every(([alpha, beta]) => alpha >= beta));
}

export async function findLowerOccupation(run: ScfRun, point: EvaluatedDeterminant): Promise<ScfOutcome | undefined> {
  if (new Set(point.sets[0].irreps).size === 1) return undefined;
  const rivals = (await neighbours(run, point))
    .filter(({ cost }) => cost < RELAXATION)
    .sort((left, right) => left.cost - right.cost)
    .filter(({ cost }, index, all) => index === 0 || cost - all[index - 1].cost > 1e-4)
    .slice(0, MOST_TRIALS);
  if (rivals.length === 0) return undefined;
  // Rivals are first converged loosely with the leading vectors, and only a close one is finished.
  const hamiltonian = { ...run.hamiltonian, twoElectron: run.hamiltonian.twoElectron.leading(HESSIAN_INTEGRAL_ERROR) };
  const task = run.task.quiet({ cpuOnly: true });
  const { energy } = await evaluate(hamiltonian, point, task);
  const quiet = { ...run, task: run.task.quiet() };
  const margin = 1e-7 + 10 * run.hamiltonian.twoElectron.threshold;
  for (const { occupation } of rivals) {
    const loose = { hamiltonian, task, tolerance: 0.01, maxIterations: 25, progress: { iteration: 0 } };
    const trial = await converge(loose, occupy(point.sets, occupation), occupation);
    if (trial.energy > energy + 2e-3) continue;
    const finished = await converge({ ...quiet, progress: { iteration: 0 } }, trial, occupation);
    if (!finished.converged || finished.energy > point.energy - margin) continue;
    if (point.sets.length === 1) return finished;
    // Unrestricted solutions may go on to break the symmetry, and the higher of two saddles can lead to the lower end.
    const bottom = await energyWhenStable(quiet, point);
    const isBetter =
      finished.energy < bottom + SAME_END || (await energyWhenStable(quiet, finished)) < bottom - WORTH_A_DETOUR;
    return isBetter ? finished : undefined;
  }
  return undefined;
}
