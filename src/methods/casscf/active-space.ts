/** Turns a job's description of the active space into orbitals. */
import { type Orbitals, pickOrbitals } from "../../chemistry/orbitals.ts";
import { findIrrep, type PointGroup } from "../../chemistry/symmetry/point-group.ts";
import { ResolventError } from "../../compute/errors.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { range, sum } from "../../math/vector.ts";
import type { Calculation } from "../method.ts";
import { wholeLevels } from "./fermi-window.ts";

/** Orbitals in the order inactive, active, virtual. */
export interface ActiveSpace {
  orbitals: Orbitals;
  inactive: number;
  active: number;
  electrons: number;
}

/** Orbitals to choose from, most occupied first. `levels` rise with distance above the Fermi level. */
export interface StartingOrbitals extends Orbitals {
  levels: ArrayLike<number>;
}

/** In each irrep, the run of orbitals nearest the Fermi level, such that all together hold the electrons. */
function chooseByIrrep(
  start: StartingOrbitals,
  [closed, open]: number[],
  wanted: Record<string, number>,
  electrons: number,
  group: PointGroup,
): number[] {
  const counts = group.irreps.map(() => 0);
  for (const [label, count] of Object.entries(wanted)) counts[findIrrep(group, label, "active.irreps")] += count;
  const windows = counts.map((count, irrep) => {
    const members = range(0, start.irreps.length).filter((index) => start.irreps[index] === irrep);
    if (count > members.length) {
      throw new ResolventError(
        `active.irreps asks for ${count} ${group.irreps[irrep]} orbitals, but the basis has ${members.length}.`,
      );
    }
    // Each window starts as high as it can, and then slides down one occupied orbital at a time.
    return {
      members,
      count,
      first: Math.min(members.filter((index) => index < closed).length, members.length - count),
    };
  });
  const chosen = (): number[] => windows.flatMap(({ members, count, first }) => members.slice(first, first + count));
  const slideCost = ({ members, count, first }: (typeof windows)[number]): number =>
    count > 0 && first > 0 && members[first + count - 1] >= open
      ? -start.levels[members[first - 1]] - start.levels[members[first + count - 1]]
      : Infinity;
  const held = (): number => 2 * chosen().filter((index) => index < closed).length + open - closed;
  while (held() < electrons) {
    const cheapest = windows.reduce((best, window) => (slideCost(window) < slideCost(best) - 1e-7 ? window : best));
    if (slideCost(cheapest) === Infinity) break;
    cheapest.first--;
  }
  // Where the reference occupies these irreps too little or too much, the lowest other orbitals become inactive.
  return chosen().sort((left, right) => left - right);
}

/** Orbitals `first` to `end`, unless that would part a degenerate level and a near choice would not. */
function aroundFermiLevel(
  { task, settings }: Calculation,
  { levels }: StartingOrbitals,
  [first, closed, open, end]: number[],
): number[] {
  if (end > levels.length) return range(first, end);
  const below = wholeLevels(range(settings.frozenCore, closed).reverse(), closed - first, levels);
  const active = [
    ...below.reverse(),
    ...range(closed, open),
    ...wholeLevels(range(open, levels.length), end - open, levels),
  ];
  if (active.some((index) => index < first || index >= end)) {
    task.note(
      `Starting orbitals ${active.map((index) => index + 1).join(", ")} were made active, to keep degenerate ones together.`,
    );
  }
  return active;
}

function noteSplitLevel({ task }: Calculation, { levels }: StartingOrbitals, active: readonly number[]): void {
  for (let index = 1; index < levels.length; index++) {
    if (active.includes(index) !== active.includes(index - 1) && Math.abs(levels[index] - levels[index - 1]) < 1e-5) {
      task.note(`Starting orbitals ${index} and ${index + 1} are degenerate, but only one of them is active.`);
    }
  }
}

/** `suggested` are orbitals that a rule (AVAS, or a range of occupations) has picked. `order` says where each orbital came from. */
export function chooseActiveSpace(
  calculation: Calculation,
  start: StartingOrbitals,
  suggested?: number[],
): ActiveSpace & { order: number[] } {
  const { system, settings } = calculation;
  const { active: wish, frozenCore } = settings;
  const [open, closed] = spinCounts(system.electrons, system.multiplicity);
  const size = start.irreps.length;
  const heldBy = (indices: number[]): number =>
    sum(indices.map((index) => (index < closed ? 2 : index < open ? 1 : 0)));
  const named = wish?.inactive?.map((number) => number - 1);
  let active = suggested ?? range(frozenCore, size);
  if (wish?.indices) active = wish.indices.map((number) => number - 1);
  else if (wish?.electrons && !suggested) {
    const first = (system.electrons - wish.electrons) / 2;
    active = wish.irreps
      ? chooseByIrrep(start, [closed, open], wish.irreps, wish.electrons, system.space.group)
      : aroundFermiLevel(calculation, start, [first, closed, open, first + (wish.orbitals ?? 0)]);
    noteSplitLevel(calculation, start, active);
  }
  const implied = named ? system.electrons - 2 * named.length : heldBy(active);
  const electrons = named || (suggested && !wish?.indices) ? implied : (wish?.electrons ?? implied);
  if ((wish?.electrons ?? electrons) !== electrons || (wish?.orbitals ?? active.length) !== active.length) {
    throw new ResolventError(
      `"active" picks ${electrons} electrons in ${active.length} orbitals, which its "electrons" or "orbitals" contradict. Leave those out.`,
    );
  }
  const inactive = (system.electrons - electrons) / 2;
  if (!Number.isInteger(inactive) || electrons < Math.max(1, open - closed)) {
    throw new ResolventError(
      `The active orbitals hold ${electrons} electrons, but must hold at least one, and every unpaired one.`,
    );
  }
  if (open - inactive > active.length) {
    throw new ResolventError(
      `${electrons} electrons with multiplicity ${system.multiplicity} do not fit in ${active.length} active orbitals.`,
    );
  }
  if ([...active, ...(named ?? [])].some((index) => index >= size) || inactive + active.length > size) {
    throw new ResolventError(`The active space needs more orbitals than the ${size} that this basis gives.`);
  }
  const others = range(0, size).filter((index) => !active.includes(index));
  const below = named ?? others.slice(0, inactive);
  const order = [...below, ...active, ...others.filter((index) => !below.includes(index))];
  return { orbitals: pickOrbitals(start, order), inactive, active: active.length, electrons, order };
}
