// The symmetric eigenproblem for a matrix that fits the cache: Householder reduction, then implicit QR
// (Golub and Van Loan, 8.3). Every inner loop runs along a row.
import { addRowDots, addScaled, dot } from "../../compute/cpu/kernels/vector.as";

function element(array: usize, index: i32): usize {
  return array + (usize(index) << 3);
}

/** y += a u + b v */
export function addTwoScaled(y: usize, a: f64, u: usize, b: f64, v: usize, length: i32): void {
  const first = f64x2.splat(a);
  const second = f64x2.splat(b);
  const even = usize(length & ~1) << 3;
  for (let at: usize = 0; at < even; at += 16) {
    const sum = f64x2.add(f64x2.mul(first, v128.load(u + at)), f64x2.mul(second, v128.load(v + at)));
    v128.store(y + at, f64x2.add(v128.load(y + at), sum));
  }
  if (length & 1) store<f64>(y + even, load<f64>(y + even) + a * load<f64>(u + even) + b * load<f64>(v + even));
}

/** Leaves reflection j, 1 - v vᵀ, to the right of diagonal j. */
function tridiagonalise(matrix: usize, order: i32, diagonal: usize, beside: usize, work: usize): void {
  const rowStep = usize(order) << 3;
  for (let j = 0; j < order; j++) {
    const v = element(matrix, j * order + j + 1);
    const length = order - j - 1;
    store<f64>(element(diagonal, j), load<f64>(v - 8));
    if (length == 0) break;
    const head = load<f64>(v);
    const tail = dot(v + 8, v + 8, length - 1);
    if (tail < 1e-280) {
      store<f64>(element(beside, j), head);
      store<f64>(v, 0);
      continue;
    }
    const result = (head < 0 ? 1 : -1) * sqrt(head * head + tail);
    store<f64>(element(beside, j), result);
    store<f64>(v, head - result);
    const factor = 1 / sqrt(result * (result - head));
    for (let k = 0; k < length; k++) {
      store<f64>(element(v, k), factor * load<f64>(element(v, k)));
      store<f64>(element(work, k), 0);
    }
    addRowDots(work, 8, 1, v + rowStep, rowStep, length, v, length);
    addScaled(work, -0.5 * dot(v, work, length), v, length);
    for (let k = 0, row = v + rowStep; k < length; k++, row += rowStep) {
      addTwoScaled(row, -load<f64>(element(v, k)), work, -load<f64>(element(work, k)), v, length);
    }
  }
}

/** Replaces the reflections by the transpose of their product. */
function accumulate(matrix: usize, order: i32, work: usize): void {
  const rowStep = usize(order) << 3;
  for (let j = order - 1; j >= 0; j--) {
    const v = element(matrix, j * order + j + 1);
    const length = order - j - 1;
    for (let k = 0; k < length; k++) store<f64>(element(work, k), 0);
    addRowDots(work, 8, -1, v + rowStep, rowStep, length, v, length);
    for (let k = 0, row = v + rowStep; k < length; k++, row += rowStep) {
      addScaled(row, load<f64>(element(work, k)), v, length);
      store<f64>(row - 8, 0);
    }
    for (let k = 0; k < length; k++) store<f64>(element(v, k), 0);
    store<f64>(v - 8, 1);
  }
}

function rotateNeighbours(first: usize, length: i32, c: f64, s: f64): void {
  const second = element(first, length);
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  const even = usize(length & ~1) << 3;
  for (let at: usize = 0; at < even; at += 16) {
    const x = v128.load(first + at);
    const y = v128.load(second + at);
    v128.store(first + at, f64x2.add(f64x2.mul(cosine, x), f64x2.mul(sine, y)));
    v128.store(second + at, f64x2.sub(f64x2.mul(cosine, y), f64x2.mul(sine, x)));
  }
  if (length & 1) {
    const x = load<f64>(first + even);
    const y = load<f64>(second + even);
    store<f64>(first + even, c * x + s * y);
    store<f64>(second + even, c * y - s * x);
  }
}

/** One QR step with Wilkinson's shift on rows `first` to `last`. */
function chaseBulge(d: usize, e: usize, first: i32, last: i32, vectors: usize, order: i32): void {
  const corner = load<f64>(element(d, last));
  const coupling = load<f64>(element(e, last - 1));
  const half = (load<f64>(element(d, last - 1)) - corner) / 2;
  const shift = corner - (coupling * coupling) / (half + (half < 0 ? -1 : 1) * sqrt(half * half + coupling * coupling));
  let x = load<f64>(element(d, first)) - shift;
  let z = load<f64>(element(e, first));
  for (let k = first; k < last; k++) {
    const dk = element(d, k);
    const ek = element(e, k);
    const length = sqrt(x * x + z * z);
    const c = length > 0 ? x / length : 1;
    const s = length > 0 ? z / length : 0;
    if (k > first) store<f64>(ek - 8, length);
    const transfer = s * (load<f64>(dk, 8) - load<f64>(dk)) + 2 * c * load<f64>(ek);
    store<f64>(dk, load<f64>(dk) + s * transfer);
    store<f64>(dk, load<f64>(dk, 8) - s * transfer, 8);
    x = c * transfer - load<f64>(ek);
    store<f64>(ek, x);
    if (k + 1 < last) {
      z = s * load<f64>(ek, 8);
      store<f64>(ek, c * load<f64>(ek, 8), 8);
    }
    if (vectors) rotateNeighbours(element(vectors, k * order), order, c, s);
  }
}

/**
 * Writes the eigenvalues, in no order, and overwrites the matrix: with one eigenvector a row if they are wanted.
 * `work` holds two rows. A matrix with NaN gives NaN.
 */
export function eigenInPlace(matrix: usize, order: i32, values: usize, wantsVectors: bool, work: usize): void {
  const negligible = 1e-20 * sqrt(dot(matrix, matrix, order * order));
  const beside = element(work, order);
  tridiagonalise(matrix, order, values, beside, work);
  if (wantsVectors) accumulate(matrix, order, work);
  for (let last = order - 1, steps = 0; last > 0 && steps < 50 * order; steps++) {
    let first = last;
    for (; first > 0; first--) {
      const neighbours = abs(load<f64>(element(values, first - 1))) + abs(load<f64>(element(values, first)));
      if (abs(load<f64>(element(beside, first - 1))) > 1e-16 * neighbours + negligible) continue;
      store<f64>(element(beside, first - 1), 0);
      break;
    }
    if (first == last) last--;
    else chaseBulge(values, beside, first, last, wantsVectors ? matrix : 0, order);
  }
}
