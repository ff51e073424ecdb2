/** Which configurations make up the model space P. Occupations here run over all orbitals, frozen ones included. */
import { findIrrep } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { range, sum } from "../../math/vector.ts";
import type { Calculation } from "../method.ts";
import type { ProblemOptions } from "./options.ts";
import type { SeriesOrbitals } from "./orbitals.ts";

export interface ModelSpace {
  irrep: number;
  valence: number[];
  includes(occupation: readonly number[]): boolean;
}

function readValence(given: (number | string)[], labels: string[], frozen: number): number[] {
  const orbitals = given.map((name) => {
    const orbital = typeof name === "number" ? name - 1 : labels.indexOf(name.trim().toLowerCase());
    if (orbital >= frozen && orbital < labels.length) return orbital;
    throw new ResolventError(
      `valence: "${name}" is not among the correlated orbitals, ${labels.slice(frozen).join(", ")}.`,
    );
  });
  if (new Set(orbitals).size < orbitals.length) throw new ResolventError("valence names an orbital twice.");
  return orbitals;
}

export function readModelSpace(
  { system, settings }: Calculation,
  { reference: { group }, set, labels }: SeriesOrbitals,
  options: ProblemOptions,
): ModelSpace {
  const { electrons, multiplicity } = system;
  const { frozenCore, states } = settings;
  const all = range(0, labels.length);
  const [alpha, beta] = spinCounts(electrons, multiplicity);
  const determinant = all.map((p) => Number(p < alpha) + Number(p < beta));
  const irrepOf = (occupation: number[]): number =>
    all.reduce((product, p) => (occupation[p] === 1 ? product ^ set.irreps[p] : product), 0);
  const configurations = options.modelSpace?.map((text) => all.map((p) => Number(text[p] ?? 0))) ?? [determinant];
  const irrep =
    states.irrep === undefined ? irrepOf(configurations[0]) : findIrrep(group, states.irrep, "states.irrep");
  const named = options.valence && readValence(options.valence, labels, frozenCore);
  if (named && !options.modelSpace) {
    const others = all.filter((p) => !named.includes(p));
    return { irrep, valence: named, includes: (occupation) => others.every((p) => occupation[p] === determinant[p]) };
  }
  for (const occupation of configurations) {
    const refuse = (reason: string): never => {
      throw new ResolventError(`modelSpace: "${occupationText(occupation)}" ${reason}.`);
    };
    if (sum(occupation) !== electrons)
      refuse(
        `puts ${sum(occupation)} electrons in the ${all.length} orbitals, not ${electrons}; frozen ones count too`,
      );
    if (occupation.slice(0, frozenCore).some((held) => held < 2)) refuse("must fill the frozen orbitals");
    if (occupation.filter((held) => held === 1).length < multiplicity - 1)
      refuse(`has too few open shells for multiplicity ${multiplicity}`);
    if (irrepOf(occupation) !== irrep) {
      const order = labels.slice(0, occupationText(occupation).length).join(", ");
      refuse(
        `is ${group.irreps[irrepOf(occupation)]}, but the states are ${group.irreps[irrep]}. The orbitals are ${order}`,
      );
    }
  }
  const texts = new Set(configurations.map(occupationText));
  const varies = (p: number): boolean => configurations.some((own) => own[p] === 1 || own[p] !== configurations[0][p]);
  return {
    irrep,
    valence: named ?? all.filter(varies),
    includes: (occupation) => texts.has(occupationText(occupation)),
  };
}

/** As `modelSpace` has it, without the empty orbitals at the end. */
export function occupationText(occupation: readonly number[]): string {
  return occupation.slice(0, occupation.findLastIndex((held) => held > 0) + 1).join("");
}
