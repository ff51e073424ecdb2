/** One perturber for each label: the part of H Ψ0 with those outer orbitals (Angeli and others, J. Chem. Phys. 117, 9138, 2002). */
import type { PerturberMoments } from "../../manybody/perturbation.ts";
import type { Assignment } from "../../manybody/wick/evaluate.ts";
import { indicesOf } from "../../manybody/wick/operators.ts";
import type { Index, TensorKind } from "../../manybody/wick/terms.ts";
import { dot } from "../../math/vector.ts";
import { type ExcitationClass, outerOf } from "./classes.ts";
import type { Contraction } from "./contraction.ts";
import type { Correction } from "./correction.ts";
import { CORE_FOCK as F, REPULSION as g } from "./functionals.ts";
import { Labels, paritiesOf } from "./labels.ts";
import { closestPerturbers } from "./perturbers.ts";
import type { ClassName } from "./result.ts";
import { semiInternalClass } from "./semi-internal.ts";

/** A perturber of smaller squared norm has no meaningful energy. */
const LEAST_NORM = 1e-14;

/** A component, a coefficient, a tensor with its indices, and the active indices of the amplitude that it is added to. */
type Coefficient = [number, number, TensorKind, string, string];

/** H as a combination of each class's operators. A single excitation E_pq is E_pq Σ E_uu / electrons. */
function coefficientsOf(electrons: number): Record<ClassName, Coefficient[]> {
  const share = 1 / electrons;
  // prettier-ignore
  return {
    ccvv: [[0, 0.5, g, "aibj", ""]],
    cvv: [[0, 1, g, "aibt", "t"]],
    ccv: [[0, 1, g, "aitj", "t"]],
    vv: [[0, 0.5, g, "atbu", "tu"]],
    cc: [[0, 0.5, g, "tiuj", "tu"]],
    cv: [[0, 1, g, "aitu", "tu"], [1, 1, g, "tiau", "tu"], [0, share, F, "ai", "uu"]],
    c: [[0, 1, g, "tiuv", "tuv"], [0, share, F, "ti", "tuu"]],
    v: [[0, 1, g, "atuv", "tuv"], [0, share, F, "at", "tuu"], [0, -share, g, "awwt", "tuu"]],
  };
}

/** By label, from matrices of the densities. */
async function momentsFromDensities(
  contraction: Contraction,
  excitation: ExcitationClass,
  electrons: number,
  even: Labels,
): Promise<PerturberMoments> {
  using scope = contraction.task.scope();
  const shape = contraction.shapeOf(excitation);
  const tensor = scope.zeros(shape);
  const spell = (letters: string): Index[] => [...letters].flatMap(indicesOf);
  const assignments = coefficientsOf(electrons)[excitation.name].map(
    ([component, coefficient, kind, indices, inner]): Assignment => [
      contraction.component(excitation, tensor, component),
      {
        coefficient,
        factors: [{ tensor: kind, indices: spell(indices) }],
        free: spell(`${outerOf(excitation)}M${inner}`),
      },
    ],
  );
  await contraction.add(scope, assignments);
  const whole = await scope.read(tensor);
  const labelAt = new Int32Array(shape[0] * shape[1]);
  even.forEach((label, _gap, _irrep, place) => (labelAt[place] = label));
  const [norms, energies] = [0, 1].map(() => new Float64Array(even.count));
  for (const parities of paritiesOf(excitation)) {
    using work = scope.child();
    const labels = new Labels(contraction.integrals, excitation, parities);
    const packed = work.tensor(labels.pack(whole, shape[2]), [labels.count, shape[2]]);
    for (const [part, totals] of [
      ["metric", norms],
      ["activeHamiltonian", energies],
    ] as const) {
      using own = work.child();
      const matrix = own.matrix(await contraction.innerMatrix(part, excitation, parities));
      const [images, given] = [await own.read(own.einsum("lx,xy->ly", packed, matrix)), await own.read(packed)];
      labels.forEach((label, _gap, _irrep, place) => {
        for (let x = label * shape[2]; x < (label + 1) * shape[2]; x++) totals[labelAt[place]] += given[x] * images[x];
      });
    }
  }
  return { norms, energies };
}

/** With `fromPerturbers`, the solver makes a semi-internal class's perturbers as wave functions. */
export async function strongCorrection(
  contraction: Contraction,
  excitation: ExcitationClass,
  electrons: number,
  fromPerturbers: boolean,
): Promise<Correction> {
  const { integrals, densities, states, task } = contraction;
  const labels = new Labels(integrals, excitation, [1, 1]);
  const { norms, energies } =
    (fromPerturbers &&
      (await densities.source.moments?.(states[0], await semiInternalClass(contraction, excitation), task))) ||
    (await momentsFromDensities(contraction, excitation, electrons, labels));
  const [source, denominators, amplitudes] = [0, 1, 2].map(() => new Float64Array(labels.count));
  labels.forEach((label, gap) => {
    if (norms[label] < LEAST_NORM) return;
    source[label] = Math.sqrt(norms[label]);
    denominators[label] = gap + energies[label] / norms[label];
    amplitudes[label] = -source[label] / denominators[label];
  });
  const describe = (label: number): ReturnType<Labels["orbitalsOf"]> & { class: ClassName } => ({
    class: excitation.name,
    ...labels.orbitalsOf(label),
  });
  return {
    classes: { [excitation.name]: dot(source, amplitudes) },
    norm: dot(amplitudes, amplitudes),
    perturbers: closestPerturbers({ source, denominators, amplitudes, describe }),
    converged: true,
  };
}
