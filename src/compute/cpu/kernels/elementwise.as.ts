// Element-wise operations on strided views: out = keep out + factor f(a, b). A copy with other strides is a permutation.
import { addScaled } from "./vector.as";

const COPY = 0;
const MULTIPLY = 1;

/** One loop, innermost first. Each piece of work covers `chunk` of its `extent` steps. */
@unmanaged
class Axis {
  extent: i32;
  chunk: i32;
  out: i32;
  a: i32;
  b: i32;
}

function mapLine(kind: i32, keep: f64, factor: f64, axis: Axis, count: i32, out: usize, a: usize, b: usize): void {
  const outStep = usize(axis.out) << 3;
  const aStep = usize(axis.a) << 3;
  const bStep = usize(axis.b) << 3;
  if (kind == COPY && outStep == 8 && aStep == 8 && keep == 1) addScaled(out, factor, a, count);
  else if (kind == COPY && keep == 0) {
    for (; count > 0; count--, out += outStep, a += aStep) store<f64>(out, factor * load<f64>(a));
  } else {
    for (; count > 0; count--, out += outStep, a += aStep, b += bStep) {
      let value = load<f64>(a);
      if (kind != COPY) value = kind == MULTIPLY ? value * load<f64>(b) : value / load<f64>(b);
      store<f64>(out, keep == 0 ? factor * value : keep * load<f64>(out) + factor * value);
    }
  }
}

/** Handles `unitsPerPiece` units, each a block of the two innermost axes. */
export function elementwise(
  piece: i32,
  _scratch: usize,
  axes: usize,
  rank: i32,
  unitsPerPiece: i32,
  units: i32,
  kind: i32,
  keep: f64,
  factor: f64,
  out: usize,
  a: usize,
  b: usize,
): void {
  const inner = changetype<Axis>(axes);
  const outer = changetype<Axis>(axes + offsetof<Axis>());
  for (let unit = piece * unitsPerPiece; unit < min(units, (piece + 1) * unitsPerPiece); unit++) {
    let rest = unit;
    let outAt = out;
    let aAt = a;
    let bAt = b;
    let count = 0;
    let lines = 0;
    for (let index = 0; index < rank; index++) {
      const axis = changetype<Axis>(axes + usize(index) * offsetof<Axis>());
      const chunks = (axis.extent + axis.chunk - 1) / axis.chunk;
      const start = (rest % chunks) * axis.chunk;
      rest /= chunks;
      outAt += usize(start * axis.out) << 3;
      aAt += usize(start * axis.a) << 3;
      bAt += usize(start * axis.b) << 3;
      if (index == 0) count = min(axis.chunk, axis.extent - start);
      if (index == 1) lines = min(axis.chunk, axis.extent - start);
    }
    for (; lines > 0; lines--) {
      mapLine(kind, keep, factor, inner, count, outAt, aAt, bAt);
      outAt += usize(outer.out) << 3;
      aAt += usize(outer.a) << 3;
      bAt += usize(outer.b) << 3;
    }
  }
}
