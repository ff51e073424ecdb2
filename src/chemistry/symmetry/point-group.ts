import { ResolventError } from "../../compute/errors.ts";
import type { Vector3 } from "../geometry.ts";

/**
 * An abelian point group. An irrep is a number whose bit b is set if it changes sign under generator b, so the product
 * of two irreps is their exclusive or. The numbering is Molpro's less one, as FCIDUMP files have it.
 */
export interface PointGroup {
  name: string;
  irreps: string[];
  /** What each generator does to the signs of x, y and z in the group's own axes. */
  generators: Vector3[];
}

const [MIRROR_X, MIRROR_Y, MIRROR_Z]: Vector3[] = [
  [-1, 1, 1],
  [1, -1, 1],
  [1, 1, -1],
];
const [TURN_X, TURN_Y, TURN_Z]: Vector3[] = [
  [1, -1, -1],
  [-1, 1, -1],
  [-1, -1, 1],
];

export const NO_SYMMETRY: PointGroup = { name: "C1", irreps: ["A"], generators: [] };

/** In order of preference. */
export const POINT_GROUPS: PointGroup[] = [
  {
    name: "D2h",
    irreps: ["Ag", "B3u", "B2u", "B1g", "B1u", "B2g", "B3g", "Au"],
    generators: [MIRROR_X, MIRROR_Y, MIRROR_Z],
  },
  { name: "C2v", irreps: ["A1", "B1", "B2", "A2"], generators: [MIRROR_X, MIRROR_Y] },
  { name: "D2", irreps: ["A", "B3", "B2", "B1"], generators: [TURN_Y, TURN_X] },
  { name: "C2h", irreps: ["Ag", "Au", "Bu", "Bg"], generators: [MIRROR_Z, TURN_Z] },
  { name: "Cs", irreps: ["A'", "A''"], generators: [MIRROR_Z] },
  { name: "C2", irreps: ["A", "B"], generators: [TURN_Z] },
  { name: "Ci", irreps: ["Ag", "Au"], generators: [[-1, -1, -1]] },
  NO_SYMMETRY,
];

/** The group of a file that numbers its irreps without naming them. Only D2h has more than four. */
export function groupOfNumberedIrreps(irreps: readonly number[]): PointGroup {
  const highest = Math.max(...irreps);
  if (highest === 0 || highest > 3) return highest === 0 ? NO_SYMMETRY : POINT_GROUPS[0];
  const labels = highest === 1 ? ["1", "2"] : ["1", "2", "3", "4"];
  return { name: `a group of order ${labels.length}`, irreps: labels, generators: [] };
}

/** The irrep with this label, in any letter case, or with this number in Molpro's order. `key` names the job's entry in an error. */
export function findIrrep(group: PointGroup, label: string, key: string): number {
  const plain = label.trim().toLowerCase().replace(/["″”]/, "''").replace(/[′’]/g, "'");
  const irrep = group.irreps.findIndex((known, index) => known.toLowerCase() === plain || `${index + 1}` === plain);
  if (irrep >= 0) return irrep;
  throw new ResolventError(
    `${key}: "${label}" is not an irrep of ${group.name}, which has ${group.irreps.join(", ")}.`,
  );
}
