/** A scan that moves fragment B along the line of the two centres. The job holds it as frames, its own geometry first. */
import { minus, plus } from "../../chemistry/geometry.ts";
import { type Atom, chargeCenter } from "../../chemistry/molecule.ts";
import { writeXyz } from "../../formats/xyz.ts";
import { type Draft, withValues } from "../job/draft.ts";
import { fragmentsOf, membersOf } from "./fragments.ts";

/** The separations, as multiples of the job's own. */
const STRETCHES = [1, 0.85, 0.92, 1.08, 1.2, 1.4, 1.7, 2.1, 2.6];

function withFrames(job: Draft, frames: Atom[][], task?: Draft): Draft {
  const replaced = ["smiles", "frame", "variables", "units"].map((key) => [`molecule.${key}`, undefined]);
  return withValues(job, { ...Object.fromEntries(replaced), "molecule.xyz": writeXyz(frames), task });
}

export function withDistanceScan(job: Draft, atoms: Atom[]): Draft {
  const fragments = fragmentsOf(job, atoms);
  const [a, b] = fragments.map((fragment) => membersOf(fragment, atoms));
  const [from, to] = [a, b].map((members) => chargeCenter(members.map((atom) => atoms[atom])));
  // An atom in neither fragment is a ghost between them, and keeps to the middle.
  const pace = (atom: number): number => (b.includes(atom) ? 1 : a.includes(atom) ? 0 : 0.5);
  const frames = STRETCHES.map((stretch) =>
    atoms.map((atom, index) => ({
      ...atom,
      position: plus(atom.position, minus(to, from), (stretch - 1) * pace(index)),
    })),
  );
  return withFrames(withValues(job, { "method.fragments": fragments }), frames, { name: "scan" });
}

export function withOneGeometry(job: Draft, atoms: Atom[]): Draft {
  return withFrames(job, [atoms]);
}
