/** The reference function as determinants over the correlated orbitals, with the space that it interacts with. */
import { type ActiveHamiltonian, activeIntegrals } from "../../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { DeterminantList, type Occupation } from "../../manybody/determinants/list.ts";
import { norm, range, sum } from "../../math/vector.ts";
import { splitOrbitals } from "../casscf/point.ts";
import { runActiveSpace } from "../casscf/run.ts";
import { runApsg } from "../geminals/run.ts";
import type { Calculation, MethodOutput } from "../method.ts";
import { runScf } from "../scf/run.ts";
import type { Term } from "./denominators.ts";
import { MOST_DETERMINANTS, type ReferenceOptions } from "./index.ts";
import type { ReferenceProblem } from "./problem.ts";

/** The ratio of the two largest coefficients above which the pivot is in doubt. */
const CLOSE_RIVAL = 0.8;

export interface Expansion {
  hamiltonian: ActiveHamiltonian;
  /** The reference's determinants are the first of the list, in the same order. */
  terms: Term[];
  list: DeterminantList;
  problem: ReferenceProblem;
  /** The diagonal of the generalised Fock matrix. */
  levels: number[];
  /** A determinant over the correlated orbitals, such as "22ab0". */
  nameOf(index: number): string;
}

/** Hartree-Fock without an active space; otherwise CASSCF, CASCI or APSG. */
export function solveReference(
  calculation: Calculation,
  { reference, geminals }: ReferenceOptions,
): Promise<MethodOutput> {
  const iterations = { tolerance: 1e-7, maxIterations: 300 };
  if (calculation.settings.active)
    return reference === "apsg"
      ? runApsg(calculation, { ...iterations, geminals })
      : runActiveSpace(calculation, iterations);
  if (reference === "apsg")
    throw new ResolventError(
      'An APSG reference needs an active space, such as "active": { "electrons": 4, "orbitals": 4 }.',
    );
  return runScf(calculation, "restricted");
}

function readDeterminant(name: string, counts: readonly number[], orbitals: number): Occupation {
  const [alpha, beta] = ["a", "b"].map((spin) =>
    range(0, name.length).filter((p) => name[p] === "2" || name[p] === spin),
  );
  if (name.length <= orbitals && alpha.length === counts[0] && beta.length === counts[1]) return [alpha, beta];
  throw new ResolventError(
    `The determinant "${name}" must put ${counts[0]} α and ${counts[1]} β electrons in at most ${orbitals} orbitals.`,
  );
}

/** Over the active orbitals, or over all but the frozen core for a Hartree-Fock reference. The largest term comes first. */
function referenceTerms(
  output: MethodOutput,
  counts: readonly number[],
  orbitals: number,
  { determinants, cutoff }: ReferenceOptions,
  task: Task,
): Term[] {
  const { strings, terms } = output.states[0].leadingDeterminants ?? {
    strings: counts.map((count) => range(0, count)),
    terms: [[0, 1, 1]],
  };
  const all = determinants
    ? Object.entries(determinants).map(([name, coefficient]) => ({
        occupation: readDeterminant(name, counts, orbitals),
        coefficient,
      }))
    : terms.map(([alpha, beta, coefficient]): Term => ({ occupation: [strings[alpha], strings[beta]], coefficient }));
  const kept = all
    .filter(({ coefficient }) => Math.abs(coefficient) > cutoff)
    .sort((left, right) => Math.round(1e7 * (Math.abs(right.coefficient) - Math.abs(left.coefficient))));
  const length = norm(kept.map(({ coefficient }) => coefficient));
  if (length === 0) throw new ResolventError("No determinant of the reference has a coefficient above method.cutoff.");
  if (new Set(kept.map(({ occupation }) => JSON.stringify(occupation))).size < kept.length)
    throw new ResolventError("method.determinants names one determinant twice.");
  if (!determinants && length ** 2 < 1 - 1e-7)
    task.note(
      `The reference was cut to its ${kept.length} leading determinants, which hold ${(100 * length ** 2).toFixed(5)}% of it.`,
    );
  return kept.map((term) => ({ ...term, coefficient: term.coefficient / length }));
}

/** With `isComplete`, the list is the whole space instead of the reference's singles and doubles. */
export async function expand(
  calculation: Calculation,
  output: MethodOutput,
  options: ReferenceOptions,
  task: Task,
  isComplete = false,
): Promise<Expansion> {
  const { system, settings } = calculation;
  const frozen = settings.frozenCore;
  const set = output.orbitals[output.active?.orbitalSet ?? 0];
  const size = set.irreps.length - frozen;
  const closed = output.active ? set.roles.indexOf("active") - frozen : 0;
  if (closed < 0)
    throw new ResolventError(`frozenCore is ${frozen}, but only ${frozen + closed} orbitals are inactive.`);
  const counts = spinCounts(system.electrons - 2 * (frozen + closed), system.multiplicity);
  const widen = ([alpha, beta]: Occupation): Occupation => {
    const above = (string: readonly number[]): number[] => [...range(0, closed), ...string.map((p) => p + closed)];
    return [above(alpha), above(beta)];
  };
  const width = output.active?.orbitals ?? size;
  const terms = referenceTerms(output, counts, width, options, task).map((term) => ({
    ...term,
    occupation: widen(term.occupation),
  }));
  const wanted = options.pivot && JSON.stringify(widen(readDeterminant(options.pivot, counts, width)));
  const pivot = wanted ? terms.findIndex(({ occupation }) => JSON.stringify(occupation) === wanted) : 0;
  if (pivot < 0) throw new ResolventError(`The pivot "${options.pivot}" is not one of the reference's determinants.`);

  using scope = task.scope();
  const { hamiltonian } = await activeIntegrals(
    scope,
    await calculation.hamiltonian(),
    ...splitOrbitals({ orbitals: set, inactive: frozen, active: size }),
  );
  const list = new DeterminantList(terms.map(({ occupation }) => occupation));
  const most = isComplete ? MOST_DETERMINANTS.dense : MOST_DETERMINANTS.listed;
  for (let index = 0; index < (isComplete ? list.size : terms.length); index++) {
    list.addExcitations(list.occupation(index), hamiltonian.irreps);
    if (list.size > most) {
      throw new ResolventError(
        `The ${isComplete ? "whole space" : "reference interacts with a space that"} has over ${most} determinants, which is the limit. Try a smaller basis, frozenCore${isComplete ? "" : ", or a larger method.cutoff"}.`,
      );
    }
    await task.fraction(index / (isComplete ? list.size : 2 * terms.length));
  }
  const reference = Float64Array.from({ length: list.size }, (_, index) => terms[index]?.coefficient ?? 0);
  const nameOf = (index: number): string => {
    const [alpha, beta] = list.occupation(index);
    return range(0, size)
      .map((p) => "0ab2"[sum([alpha.includes(p) ? 1 : 0, beta.includes(p) ? 2 : 0])])
      .join("")
      .replace(/0+$/, "");
  };
  if (!wanted && Math.abs(terms[1]?.coefficient / terms[0].coefficient) > CLOSE_RIVAL) {
    task.note(
      `The pivot is ${nameOf(0)}, but ${nameOf(1)} is nearly as large. A curve may jump where they change places; method.pivot fixes one.`,
    );
  }
  const problem = {
    reference,
    pivot,
    diagonal: list.diagonal(hamiltonian),
    apply: (vector: Float64Array): Float64Array => list.apply(hamiltonian, vector),
  };
  return { hamiltonian, terms, list, problem, levels: Array.from(set.energies).slice(frozen), nameOf };
}
