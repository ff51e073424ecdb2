/** The orbitals among which an active space is chosen. A job's orbital numbers count in this set. */
import { densityOf } from "../../chemistry/fock.ts";
import { pipekMezey } from "../../chemistry/localisation.ts";
import { diagonaliseWithin, pickOrbitals } from "../../chemistry/orbitals.ts";
import { ResolventError } from "../../compute/errors.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import {
  combine,
  diagonalMatrix,
  diagonalOf,
  fromBasis,
  inBasis,
  type Matrix,
  multiply,
  pick,
  scaleColumns,
  transposeTimes,
} from "../../math/matrix.ts";
import { ascendingOrder, range } from "../../math/vector.ts";
import type { Calculation, OrbitalRole, OrbitalSetOutput, System } from "../method.ts";
import { runMp2 } from "../mp2/run.ts";
import { naturalOrbitalSet } from "../natural-orbitals.ts";
import { type ActiveSettings, DEFAULT_BROADENING } from "../options.ts";
import { floatingOrbitals } from "../scf/floating.ts";
import { scfOrbitalSets } from "../scf/run.ts";
import { hartreeFock, type ScfSolution } from "../scf/solve.ts";
import { type ActiveSpace, chooseActiveSpace } from "./active-space.ts";
import { avas } from "./avas.ts";

export interface ActiveSelection {
  /** Absent if the job names starting orbitals but picks none of them. */
  space?: ActiveSpace;
  /** The starting orbitals in their own order, with the roles that they were given. */
  shown?: OrbitalSetOutput;
  /** Absent if the orbitals did not come from Hartree-Fock. */
  reference?: ScfSolution;
}

/** An operator that is diagonal in one set, in the orbitals of another that spans the same space. */
function reexpress({ space }: System, from: OrbitalSetOutput, values: ArrayLike<number>, to: Matrix): Matrix {
  return inBasis(diagonalMatrix(values), transposeTimes(from.coefficients, space.overlap, to));
}

/** A file's orbitals. Separate α and β sets give their natural orbitals. */
function fileOrbitals(system: System, sets: OrbitalSetOutput[]): OrbitalSetOutput {
  const [first] = sets;
  if (sets.length === 1) return first;
  const density = combine(
    ...sets.map(
      (set) =>
        [
          1,
          densityOf(
            scaleColumns(
              set.coefficients,
              Array.from(set.occupations, (n) => Math.sqrt(Math.max(0, n))),
            ),
          ),
        ] as const,
    ),
  );
  const fock = fromBasis(diagonalMatrix(first.energies), multiply(system.space.overlap, first.coefficients));
  const natural = naturalOrbitalSet(system.space, first, first.roles, [0, first.irreps.length], { density, fock });
  return { ...natural, title: "The file's natural orbitals" };
}

async function localised(
  { system, settings, task }: Calculation,
  canonical: OrbitalSetOutput,
): Promise<OrbitalSetOutput> {
  const [open, closed] = spinCounts(system.electrons, system.multiplicity);
  const edges = [0, settings.frozenCore, closed, open, canonical.irreps.length];
  const ranges = edges.slice(1).map((end, index) => [edges[index], end] as const);
  const rotation = await task.stage("Localising", (stage) =>
    pipekMezey(system.basis, system.space.overlap, canonical.coefficients, ranges, stage),
  );
  const energies = diagonalOf(inBasis(diagonalMatrix(canonical.energies), rotation));
  const order = ranges.flatMap(([start, end]) =>
    ascendingOrder(energies.slice(start, end), 1e-3).map((rank) => start + rank),
  );
  const orbitals = pickOrbitals({ ...canonical, coefficients: multiply(canonical.coefficients, rotation) }, order);
  return {
    ...canonical,
    ...orbitals,
    title: "Pipek-Mezey orbitals",
    energies: order.map((index) => energies[index]),
    isDeterminant: false,
  };
}

/** The AVAS orbitals, with the chosen ones next to the Fermi level and each group made canonical. */
async function projected(
  { system, settings }: Calculation,
  start: OrbitalSetOutput,
  labels: string[],
): Promise<{ set: OrbitalSetOutput; chosen: number[] }> {
  const [open, closed] = spinCounts(system.electrons, system.multiplicity);
  const { frozenCore, active: wish } = settings;
  const { orbitals, active } = await avas(
    system,
    start,
    [frozenCore, closed, open],
    labels,
    wish?.avasThreshold ?? 0.2,
  );
  const others = range(0, start.irreps.length).filter((index) => !active.includes(index));
  const first = others.filter((index) => index < closed).length;
  const order = [...others.slice(0, first), ...active, ...others.slice(first)];
  const edges = [0, first, closed, open, first + active.length, order.length];
  const ranges = edges.slice(1).map((end, index) => [edges[index], end] as const);
  const fock = pick(reexpress(system, start, start.energies, orbitals.coefficients), order);
  const { orbitals: canonical, values } = diagonaliseWithin(pickOrbitals(orbitals, order), fock, ranges);
  const occupations = diagonalOf(reexpress(system, start, start.occupations, canonical.coefficients));
  return {
    set: { ...canonical, title: "AVAS orbitals", energies: values, occupations, roles: start.roles },
    chosen: range(first, first + active.length),
  };
}

/** Which orbitals to start from. By default, those of the job's file if it has any, and otherwise Hartree-Fock. */
export type Start = Pick<ActiveSettings, "start" | "broadening">;

async function startingSet(
  calculation: Calculation,
  { start = "file", broadening = DEFAULT_BROADENING }: Start,
): Promise<{ set: OrbitalSetOutput; levels: ArrayLike<number>; reference?: ScfSolution }> {
  const { system } = calculation;
  const { given } = system;
  if (start === "file" && given?.origin === "file") {
    const set = fileOrbitals(system, given.sets);
    return { set, levels: range(0, set.irreps.length) };
  }
  const reference = await hartreeFock(calculation, "restricted");
  const [canonical] = scfOrbitalSets(reference);
  if (start === "floating") {
    const set = await floatingOrbitals(calculation, canonical, broadening);
    return { set, levels: set.energies, reference };
  }
  if (start !== "mp2") {
    const set = start === "localized" ? await localised(calculation, canonical) : canonical;
    return { set, levels: set.energies, reference };
  }
  const [natural] = (await runMp2(calculation, "restricted")).orbitals;
  // An occupation's distance from 0 or 2 says how much an orbital matters, and its logarithm treats both ends alike.
  const levels = Array.from(
    natural.occupations,
    (n, index) => Math.log(Math.max(2 - n, 1e-12) / Math.max(n, 1e-12)) + 1e-9 * index,
  );
  return { set: { ...natural, title: "MP2 natural orbitals" }, levels, reference };
}

function withinOccupations({ occupations }: OrbitalSetOutput, [least, most]: readonly number[]): number[] {
  const chosen = range(0, occupations.length).filter(
    (index) => occupations[index] >= least && occupations[index] <= most,
  );
  if (chosen.length > 0) return chosen;
  throw new ResolventError(
    `No starting orbital has an occupation from ${least} to ${most}. One determinant may do, or widen active.occupations.`,
  );
}

/** The job's active space. In a scan with optimised orbitals, it is that of the last point. */
export async function selectActiveSpace(
  calculation: Calculation,
  start: Start = calculation.settings.active ?? {},
): Promise<ActiveSelection> {
  const { system, settings } = calculation;
  const { active: wish } = settings;
  if (system.given?.origin === "neighbour" && wish?.optimize) {
    const [inactive, end] = system.given.edges;
    return {
      space: {
        orbitals: system.given.sets[0],
        inactive,
        active: end - inactive,
        electrons: system.electrons - 2 * inactive,
      },
    };
  }
  const { set: plain, levels, reference } = await startingSet(calculation, start);
  const { set, chosen } = wish?.avas
    ? await projected(calculation, plain, wish.avas)
    : { set: plain, chosen: wish?.occupations && withinOccupations(plain, wish.occupations) };
  if (wish && !chosen && !wish.indices && !wish.electrons) return { shown: set, reference };
  const { order, ...space } = chooseActiveSpace(calculation, { ...set, levels }, chosen);
  const roles = set.roles.map((_, index): OrbitalRole => {
    const place = order.indexOf(index);
    return place < space.inactive ? "inactive" : place < space.inactive + space.active ? "active" : "virtual";
  });
  return { space, shown: { ...set, roles, isDeterminant: false }, reference };
}
