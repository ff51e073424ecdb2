export type Vector3 = readonly [number, number, number];

export function plus(a: Vector3, b: Vector3, factor = 1): Vector3 {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function minus(a: Vector3, b: Vector3): Vector3 {
  return plus(a, b, -1);
}

export function times(a: Vector3, factor: number): Vector3 {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function cross(a: Vector3, b: Vector3): Vector3 {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function distance(a: Vector3, b: Vector3): number {
  return Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
}

/** A 3 x 3 matrix times a vector. */
export function transformed({ data }: { data: ArrayLike<number> }, [x, y, z]: Vector3): Vector3 {
  const row = (start: number): number => data[start] * x + data[start + 1] * y + data[start + 2] * z;
  return [row(0), row(3), row(6)];
}

export function unit(a: Vector3): Vector3 {
  return times(a, 1 / Math.hypot(...a));
}
