/** General multiconfiguration quasidegenerate perturbation theory (Miyajima, Watanabe and Nakano, 2006). */
import { meanField } from "../../chemistry/relativity/mean-field.ts";
import { noPairHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { matrixCount } from "../../chemistry/relativity/spinor-vectors.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import type { SpinorStates } from "../../manybody/spinors/ci.ts";
import { spinorDensities } from "../../manybody/spinors/operator.ts";
import { withCore } from "../../manybody/spinors/space.ts";
import type { ComplexMatrix } from "../../math/complex.ts";
import { hermitianEigen, timesImaginaryUnit } from "../../math/hermitian-eigen.ts";
import { at, combine, diagonalMatrix, diagonalOf } from "../../math/matrix.ts";
import { quaternionEigen } from "../../math/quaternion-eigen.ts";
import {
  combineQuaternions,
  fromComplex,
  inQuaternionBasis,
  partOf,
  type QuaternionMatrix,
  quaternionColumns,
  realDiagonal,
  scaleQuaternionColumns,
} from "../../math/quaternion.ts";
import { addScaled, range, smallestIndices, sum } from "../../math/vector.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { type ActivePairs, activePairs, describeActiveStates, meanNaturalPairs } from "../relativity/active-space.ts";
import { repulsionCost } from "../relativity/cost.ts";
import { levelsOf } from "../relativity/describe.ts";
import type { PairSet } from "../relativity/dirac-fock.ts";
import { rotatePairs } from "../relativity/natural-pairs.ts";
import { hasSpinors } from "../relativity/options.ts";
import type { QuasidegenerateResult, ReferenceWeights } from "../relativity/result.ts";
import { asActiveStates } from "../relativity/run-ci.ts";
import type { GmcOptions } from "./options.ts";
import { solveGeneralSpace } from "./reference.ts";
import { secondOrder } from "./second-order.ts";
import { spinFreeReference } from "./spin-free.ts";
import { splitSecondOrder } from "./split.ts";
import type { SecondOrder } from "./sums.ts";
import { thirdOrder, thirdOrderSpace } from "./third-order.ts";

/** Below these, an intruder is likely. */
const [SMALL_DENOMINATOR, SMALL_WEIGHT] = [0.02, 0.5];

async function fockOf(
  space: ActivePairs,
  densities: ComplexMatrix[],
  weights: number[],
  task: Task,
): Promise<QuaternionMatrix> {
  const { pairs, occupations } = meanNaturalPairs(space, densities, weights);
  const held = quaternionColumns(pairs, range(0, space.inactive + space.active));
  const filled = scaleQuaternionColumns(
    held,
    occupations.map((occupation) => Math.sqrt(occupation / 2)),
  );
  return combineQuaternions([1, space.hamiltonian.oneElectron], [1, await meanField(space.hamiltonian, filled, task)]);
}

/** The pairs that the zeroth order is diagonal in, and their energies for each state. Active pairs are never mixed. */
async function partition(
  space: ActivePairs,
  states: SpinorStates,
  { settings }: Calculation,
  { partitioning }: GmcOptions,
  task: Task,
): Promise<{ set: PairSet; energies: ArrayLike<number>[] }> {
  let { set } = space;
  if (partitioning === "scf") return { set, energies: states.vectors.map(() => set.energies) };
  const densities = spinorDensities(states.space, states.vectors);
  const mean = await fockOf(space, densities, settings.states.weights, task);
  for (const own of [range(0, space.inactive), range(space.inactive + space.active, set.pairs.columns)]) {
    if (own.length > 0)
      set = rotatePairs(
        set,
        own[0],
        quaternionEigen(inQuaternionBasis(mean, quaternionColumns(set.pairs, own))).vectors,
      );
  }
  const energies: Float64Array[] = [];
  // The states of one level share their density, which keeps them degenerate.
  for (const { firstState, states: count } of partitioning === "state"
    ? levelsOf(states.energies)
    : [{ firstState: 1, states: densities.length }]) {
    const own = densities.slice(firstState - 1, firstState - 1 + count);
    const fock =
      partitioning === "state"
        ? await fockOf(
            space,
            own,
            own.map(() => 1),
            task,
          )
        : mean;
    const diagonal = realDiagonal(inQuaternionBasis(fock, set.pairs));
    energies.push(...own.map(() => diagonal));
  }
  return { set, energies };
}

/** c† matrix c */
function quadraticForm({ re, im }: ComplexMatrix, c: Float64Array): number {
  let value = 0;
  for (let m = 0; m < re.rows; m++) {
    for (let n = 0; n < re.rows; n++) {
      value += at(re, m, n) * (c[2 * m] * c[2 * n] + c[2 * m + 1] * c[2 * n + 1]);
      value -= at(im, m, n) * (c[2 * m] * c[2 * n + 1] - c[2 * m + 1] * c[2 * n]);
    }
  }
  return value;
}

function weightsOf({ overlaps }: SecondOrder, mixing: Float64Array): ReferenceWeights {
  const [active, core, virtual] = [overlaps.active, overlaps.core, overlaps.virtual].map((own) =>
    quadraticForm(own, mixing),
  );
  const total = 1 + active + core + virtual;
  return { reference: 1 / total, active: active / total, core: core / total, virtual: virtual / total };
}

/** The eigenstates of the effective Hamiltonian, as mixtures of the reference states. */
async function perturb(
  calculation: Calculation,
  space: ActivePairs,
  states: SpinorStates,
  options: GmcOptions,
  task: Task,
): Promise<{ mixed: SpinorStates; found: QuasidegenerateResult }> {
  const { frozenCore } = calculation.settings;
  const { hamiltonian: whole, inactive, active } = space;
  if (frozenCore > inactive)
    throw new ResolventError(`frozenCore is ${frozenCore}, but only ${inactive} orbitals are inactive.`);
  if (space.electrons + 2 * (inactive - frozenCore) < 2)
    throw new ResolventError("GMC-QDPT needs two electrons to correlate. Freeze fewer, or use casci.");
  const matrices = sum(whole.interactions.map(matrixCount));
  const [correlated, pairs] = [
    withCore(states.space, 2 * (inactive - frozenCore)),
    space.set.pairs.columns - frozenCore,
  ];
  const reached = options.order === 3 ? thirdOrderSpace(correlated, 2 * pairs) : undefined;
  calculation.requireMemory(repulsionCost(matrices, pairs, reached ? pairs : inactive + active - frozenCore));
  const { set, energies } = await partition(space, states, calculation, options, task);
  const pairsIn = (start: number, end: number): QuaternionMatrix => quaternionColumns(set.pairs, range(start, end));
  const sets = {
    closed: pairsIn(0, frozenCore),
    active: pairsIn(frozenCore, inactive + active),
    reached: pairsIn(frozenCore, set.pairs.columns),
  };
  const problem = {
    hamiltonian: await noPairHamiltonian(whole, sets, task),
    space: correlated,
    vectors: states.vectors,
    levels: energies.map((own) =>
      Float64Array.from(range(2 * frozenCore, 2 * own.length), (spinor) => own[spinor >> 1]),
    ),
    avoidance: options.avoidance,
  };
  const { form, screening } = options;
  const second = await (form === "determinants"
    ? secondOrder(problem, task)
    : splitSecondOrder(problem, form, screening, task));
  const corrections = [second.coupling];
  if (reached) {
    const hamiltonian = await noPairHamiltonian(whole, { ...sets, active: sets.reached }, task);
    corrections.push(await thirdOrder({ ...problem, hamiltonian }, reached, task));
  }
  // The eigensolver takes the Hermitian part.
  const [lowest] = states.energies;
  const [re, im] = (["re", "im"] as const).map((plane) =>
    combine(...corrections.map((own) => [1, own[plane]] as const)),
  );
  const { values, vectors: mixings } = hermitianEigen({
    re: combine([1, re], [1, diagonalMatrix(states.energies.map((own) => own - lowest))]),
    im,
  });
  const turned = states.vectors.map(timesImaginaryUnit);
  const vectors = mixings.map((c) =>
    states.vectors.reduce<Float64Array>(
      (total, own, k) => addScaled(addScaled(total, c[2 * k], own), c[2 * k + 1], turned[k]),
      new Float64Array(turned[0].length),
    ),
  );
  const referenceEnergies = mixings.map((c) => sum(c.map((part, index) => part * part * states.energies[index >> 1])));
  const { smallestDenominator } = second;
  const weights = mixings.map((mixing) => weightsOf(second, mixing));
  if (
    options.avoidance === 0 &&
    (smallestDenominator < SMALL_DENOMINATOR || weights.some(({ reference }) => reference < SMALL_WEIGHT))
  )
    task.note(
      'A small denominator or reference weight points to an intruder. Try a larger space, or "avoidance": 0.02.',
    );
  return {
    mixed: { ...states, energies: [...values].map((value) => value + lowest), vectors },
    found: {
      referenceEnergies,
      weights,
      ...(form === "determinants" && smallestDenominator < Infinity && { smallestDenominator }),
    },
  };
}

export async function runGmcQdpt(calculation: Calculation, options: GmcOptions): Promise<MethodOutput> {
  const { system, settings, task } = calculation;
  if (settings.active?.solver.name !== "fci")
    throw new ResolventError("GMC-QDPT solves its own space, so leave out active.solver.");
  const spinFree = hasSpinors(system.relativity) ? undefined : await spinFreeReference(calculation);
  const space = spinFree?.space ?? (await activePairs(calculation));
  const states = await solveGeneralSpace(calculation, space, options, spinFree?.allows);
  const { mixed, found } =
    options.order === 1
      ? { mixed: states, found: undefined }
      : await task.stage("GMC-QDPT", (stage) => perturb(calculation, space, states, options, stage));
  const described = await describeActiveStates(space, asActiveStates(mixed), calculation);
  const output = found
    ? {
        ...described,
        referenceEnergy: found.referenceEnergies[settings.states.target - 1],
        spinors: { ...described.spinors!, quasidegenerate: found },
      }
    : described;
  if (!spinFree) return output;
  const irreps = mixed.vectors.map((vector) => {
    const [leading] = smallestIndices(
      vector.map((value) => -Math.abs(value)),
      1,
    );
    return spinFree.irrepOf(states.space.determinants[leading >> 1]);
  });
  const mean = spinorDensities(mixed.space, mixed.vectors).map(
    (density, state) => [2 * settings.states.weights[state], partOf(fromComplex(density), 0)] as const,
  );
  const occupations = space.set.occupations.toSpliced(space.inactive, space.active, ...diagonalOf(combine(...mean)));
  return {
    ...output,
    converged: output.converged && spinFree.converged,
    group: system.space.group,
    states: output.states.map((state, index) => ({ ...state, irrep: irreps[index] })),
    orbitals: [{ ...spinFree.shown, occupations }],
    active: { ...output.active!, orbitalSet: 0 },
  };
}
