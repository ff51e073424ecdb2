/** A reference vector in a basis that contains all that it interacts with, seen through Mayer's orthogonal vectors. */
import { addScaled, dot } from "../../math/vector.ts";

export interface ReferenceProblem {
  /** Normalised. */
  reference: Float64Array;
  /** The basis function that the reference replaces. */
  pivot: number;
  diagonal: Float64Array;
  apply(vector: Float64Array): Float64Array;
}

/** Arrays over the basis. Those that belong to Mayer's vectors u_k are zero at the pivot. */
export interface MayerFrame {
  /** The reference, with its sign chosen so that it is positive at the pivot. */
  v: Float64Array;
  energy: number;
  /** H v and H e_pivot. */
  image: Float64Array;
  pivotImage: Float64Array;
  /** ⟨u_k|H|v⟩ and ⟨u_k|H|u_k⟩ - energy. */
  couplings: Float64Array;
  gaps: Float64Array;
  /** Σ y_k u_k */
  combine(y: Float64Array): Float64Array;
}

/** u_k = e_k - v_k (v + e_0) / (1 + v_0) is a reflection of e_k, so the transformed matrix is never built. */
export function mayerFrame({ reference, pivot, diagonal, apply }: ReferenceProblem): MayerFrame {
  const v = reference.map((value) => (reference[pivot] < 0 ? -value : value));
  const unit = v.map((_, k) => (k === pivot ? 1 : 0));
  const [image, pivotImage] = [apply(v), apply(unit)];
  const energy = dot(v, image);
  const w = addScaled(unit, 1, v).map((value) => value / (1 + v[pivot]));
  const t = image.map((value, k) => (value + pivotImage[k]) / (1 + v[pivot]));
  const [wHv, wHw] = [dot(w, image), dot(w, t)];
  return {
    v,
    energy,
    image,
    pivotImage,
    couplings: image.map((value, k) => (k === pivot ? 0 : value - v[k] * wHv)),
    gaps: diagonal.map((value, k) => (k === pivot ? 0 : value - 2 * v[k] * t[k] + v[k] ** 2 * wHw - energy)),
    combine: (y) => addScaled(y.slice(), -dot(y, v), w),
  };
}
