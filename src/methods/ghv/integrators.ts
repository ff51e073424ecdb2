/** Steps along dx/dλ = F(x), by Euler's method or Fehlberg's 2(3) pair (Alcoba et al., doi:10.1002/qua.22458, section 4.2). */
import { addScaled, largestMagnitude, norm, scale } from "../../math/vector.ts";

export type Slope = (x: Float64Array) => Promise<Float64Array>;

/** Takes x with its slope. Nothing is returned if no step is short enough. */
export type Integrator = (
  x: Float64Array,
  slope: Float64Array,
) => Promise<{ x: Float64Array; length: number } | undefined>;

const POWER_STEPS = 16;
const PROBE = 1e-5;
const MOST_GROWTH = 2;
const SHORTEST_STEP = 1e-9;

/**
 * The rate of the fastest decay near x, by power iteration on F's Jacobian. Euler's method is stable up to a step of 2 over
 * this rate, and Fehlberg's up to 2.5.
 */
export async function stiffness(f: Slope, x: Float64Array, slope: Float64Array): Promise<number> {
  let direction = slope;
  for (let step = 0; step < POWER_STEPS && norm(direction) > 0; step++) {
    const nearby = await f(addScaled(x.slice(), PROBE / norm(direction), direction));
    direction = scale(addScaled(nearby, -1, slope), 1 / PROBE);
  }
  return norm(direction);
}

export function euler(length: number): Integrator {
  return (x, slope) => Promise.resolve({ x: addScaled(x.slice(), length, slope), length });
}

/**
 * `tolerance` bounds the largest error for a unit of λ. Left to itself the step would hover at the edge of stability, where
 * the fast modes ring as loudly as the tolerance allows and blur the residuals' minima; `longest` keeps it inside.
 */
export function fehlberg(f: Slope, first: number, longest: number, tolerance: number): Integrator {
  let next = first;
  return async (x, X) => {
    while (next > SHORTEST_STEP) {
      const length = Math.min(next, longest);
      const Y = await f(addScaled(x.slice(), length, X));
      const ends = addScaled(Y, 1, X);
      const Z = await f(addScaled(x.slice(), length / 4, ends));
      const error = largestMagnitude(addScaled(ends.slice(), -2, Z)) / 3;
      next = length * Math.min(MOST_GROWTH, 0.9 * Math.sqrt(tolerance / error));
      if (error <= tolerance)
        return { x: addScaled(addScaled(x.slice(), length / 6, ends), (2 * length) / 3, Z), length };
    }
    return undefined;
  };
}
