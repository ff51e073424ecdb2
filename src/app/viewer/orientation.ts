import { Euler, Matrix4, Quaternion, Vector3 } from "three";

function longest(vectors: Vector3[], fallback: Vector3): Vector3 {
  const best = vectors.reduce(
    (kept, vector) => (vector.length() > kept.length() + 1e-3 ? vector : kept),
    new Vector3(),
  );
  return (best.length() > 0.1 ? best : fallback).clone().normalize();
}

/** The direction of greatest spread, by power iteration from the outermost atom. */
function longAxis(centred: Vector3[]): Vector3 {
  let axis = longest(centred, new Vector3(1, 0, 0));
  for (let step = 0; step < 30; step++) {
    const spread = new Vector3();
    for (const position of centred) spread.addScaledVector(position, position.dot(axis));
    axis = longest([spread], axis);
  }
  return axis;
}

/** Lays the molecule's long axis across the screen and tilts its plane, so that lobes on both faces show. */
export function flatteringOrientation(centred: Vector3[]): Quaternion {
  const across = longAxis(centred);
  const anyNormal = longest([new Vector3(1, 0, 0).cross(across), new Vector3(0, 1, 0).cross(across)], across);
  const up = longest(
    centred.map((position) => position.clone().cross(across)),
    anyNormal,
  );
  const frame = new Matrix4().makeBasis(across, up, across.clone().cross(up)).transpose();
  return new Quaternion()
    .setFromEuler(new Euler(0.62, -0.3, 0))
    .multiply(new Quaternion().setFromRotationMatrix(frame));
}
