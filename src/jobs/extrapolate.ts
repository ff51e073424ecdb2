/** Two-point extrapolation to the complete basis, of the mean-field and the correlation energy apart. */
import { haveOneShape } from "../chemistry/molecule.ts";
import { ResolventError } from "../compute/errors.ts";
import { settingsText } from "../methods/dsrg/wording.ts";
import {
  type BasisFamily,
  basisFamily,
  correlationLimit,
  hasDynamicCorrelation,
  limitName,
  meanFieldLimit,
} from "./basis-limit.ts";
import type { Result } from "./result.ts";
import { diatomicConstants } from "./scan/diatomic.ts";
import type { ScanPoint, ScanResult } from "./scan/scan-result.ts";

export interface Extrapolation {
  /** Such as "cc-pV[DT]Z". */
  basis: string;
  /** The target state's energy and all the states'. For scans, at the lowest point. */
  energy: number;
  energies: number[];
  /** The larger basis's points, with extrapolated energies. */
  scan?: ScanResult;
}

type Energies = Pick<ScanPoint, "energies" | "referenceEnergy" | "atoms">;

function familyOf({ job }: Result): BasisFamily {
  const family = basisFamily(job.basis?.name);
  if (family) return family;
  throw new ResolventError(
    `Extrapolation needs correlation-consistent basis sets, such as cc-pVTZ and cc-pVQZ; ${job.basis?.name ?? "this basis"} is not one.`,
  );
}

/** From two results that differ only in their basis, in either order. */
export function extrapolate(first: Result, second: Result): Extrapolation {
  const [small, large] = [first, second].sort((left, right) => familyOf(left).cardinal - familyOf(right).cardinal);
  const { prefix, cardinal, suffix } = familyOf(small);
  const next = familyOf(large);
  if (next.prefix !== prefix || next.suffix !== suffix || next.cardinal !== cardinal + 1) {
    throw new ResolventError(
      `Extrapolation needs consecutive sets of one family; ${small.job.basis?.name} and ${large.job.basis?.name} are not.`,
    );
  }
  const kind = ({ job, system, active, scan, dsrg }: Result): string =>
    JSON.stringify([
      job.method.name,
      dsrg && settingsText(job.method),
      job.frozenCore,
      job.states,
      job.solvent,
      job.relativity,
      system.electrons,
      system.multiplicity,
      job.active && [active?.electrons, active?.orbitals],
      scan?.points.length,
    ]);
  if (kind(small) !== kind(large))
    throw new ResolventError(
      "The two results must have the same method, electrons, active space, states, solvent and scan.",
    );
  const isCorrelated = hasDynamicCorrelation(large);
  const limit = (low: Energies, high: Energies): number[] => {
    if (!haveOneShape(low.atoms, high.atoms)) throw new ResolventError("The two results are for different geometries.");
    return (low.energies.length > 0 ? high.energies : []).map((energy, state) => {
      const [lowPart, highPart] =
        isCorrelated && high.referenceEnergy && low.referenceEnergy
          ? [low.referenceEnergy, high.referenceEnergy]
          : [low.energies[state], energy];
      return (
        meanFieldLimit(cardinal, lowPart, highPart) +
        correlationLimit(cardinal, low.energies[state] - lowPart, energy - highPart)
      );
    });
  };
  const basis = limitName({ prefix, cardinal, suffix }, 2);
  const { target, count } = large.job.states;
  const [lowScan, highScan] = [small.scan, large.scan];
  if (!lowScan || !highScan) {
    const energies = limit({ ...small, ...small.system }, { ...large, ...large.system });
    return { basis, energy: energies[target - 1], energies };
  }
  const points = highScan.points.map((point, index): ScanPoint => {
    const low = lowScan.points[index];
    const energies = limit(low, point);
    return {
      ...point,
      energies,
      energy: energies[target - 1],
      referenceEnergy: undefined,
      converged: point.converged && low.converged,
      error: point.error ?? low.error,
    };
  });
  const [{ energies }] = points.toSorted((left, right) => (left.energy ?? Infinity) - (right.energy ?? Infinity));
  const constants = highScan.constants && diatomicConstants(points, count);
  return { basis, energy: energies[target - 1], energies, scan: { axes: highScan.axes, points, constants } };
}
