/** The molecule's own axes, and the view that the 3D scene and the thumbnails share. */
import { cross, minus, plus, times, unit, type Vector3 } from "../../chemistry/geometry.ts";
import { dot, norm } from "../../math/vector.ts";

/** A right-handed set of unit vectors. */
export type Axes = [Vector3, Vector3, Vector3];

export interface Pose {
  centre: Vector3;
  /** Of the outermost atom, in bohr. */
  radius: number;
  /** The long axis, the normal of the molecule's plane, and the third. */
  own: Axes;
  /** Right, up, and towards the eye. The plane is tilted, so that lobes on both faces show. */
  view: Axes;
}

const YAW = -0.3;
const PITCH = 0.62;

function longest(vectors: Vector3[], fallback: Vector3): Vector3 {
  const best = vectors.reduce((kept, vector) => (norm(vector) > norm(kept) + 1e-3 ? vector : kept), [0, 0, 0]);
  return unit(norm(best) > 0.1 ? best : fallback);
}

/** The direction of greatest spread, by power iteration from the outermost atom. */
function longAxis(centred: Vector3[]): Vector3 {
  let axis = longest(centred, [1, 0, 0]);
  for (let step = 0; step < 30; step++) {
    const spread = centred.reduce((total, position) => plus(total, position, dot(position, axis)), [0, 0, 0]);
    axis = longest([spread], axis);
  }
  return axis;
}

function turnPair(first: Vector3, second: Vector3, angle: number): [Vector3, Vector3] {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [plus(times(first, cosine), second, sine), plus(times(second, cosine), first, -sine)];
}

export function poseOf(atoms: readonly { position: Vector3 }[]): Pose {
  const centre = atoms.reduce<Vector3>((total, { position }) => plus(total, position, 1 / atoms.length), [0, 0, 0]);
  const centred = atoms.map(({ position }) => minus(position, centre));
  const across = longAxis(centred);
  const anyNormal = longest([cross([1, 0, 0], across), cross([0, 1, 0], across)], across);
  const normal = longest(
    centred.map((position) => cross(position, across)),
    anyNormal,
  );
  const third = cross(across, normal);
  const [right, level] = turnPair(across, third, YAW);
  const [towards, up] = turnPair(level, normal, PITCH);
  return {
    centre,
    radius: Math.max(0, ...centred.map(norm)),
    own: [across, normal, third],
    view: [right, up, towards],
  };
}
