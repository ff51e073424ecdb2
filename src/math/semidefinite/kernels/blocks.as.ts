// Operations on every block of block-diagonal matrices. A piece takes a run of blocks, so tiny ones cost no more than
// their arithmetic.
import { gemmDirect } from "../../../compute/cpu/kernels/gemm.as";
import { eigenInPlace } from "../../kernels/eigen.as";
import { factoriseUpper } from "../../kernels/triangular.as";

/** As blocks.ts writes it. Offsets are in bytes: of the block in a matrix, and of its part of a diagonal. */
@unmanaged
class Place {
  order: i32;
  offset: u32;
  diagonal: u32;
}

/** Below this order, packing for the register tile costs more than it saves. */
const LEAST_PACKED = 5;

/** `runs` holds the address of each piece's first place. */
function runStart(runs: usize, piece: i32): usize {
  return load<u32>(runs + (usize(piece) << 2));
}

export function multiplyBlocks(
  piece: i32,
  scratch: usize,
  runs: usize,
  left: usize,
  transposesLeft: bool,
  right: usize,
  transposesRight: bool,
  out: usize,
  flags: i32,
): void {
  for (let at = runStart(runs, piece); at < runStart(runs, piece + 1); at += offsetof<Place>()) {
    const place = changetype<Place>(at);
    const n = place.order;
    const a = left + place.offset;
    const b = right + place.offset;
    let c = out + place.offset;
    const aRow = transposesLeft ? 1 : n;
    const aColumn = transposesLeft ? n : 1;
    const bRow = transposesRight ? 1 : n;
    const bColumn = transposesRight ? n : 1;
    if (n >= LEAST_PACKED) {
      gemmDirect(scratch, n, n, n, 1, a, aRow, aColumn, b, bRow, bColumn, c, n, flags);
      continue;
    }
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++, c += 8) {
        let sum: f64 = 0;
        for (let k = 0; k < n; k++) {
          sum +=
            load<f64>(a + (usize(i * aRow + k * aColumn) << 3)) * load<f64>(b + (usize(k * bRow + j * bColumn) << 3));
        }
        store<f64>(c, sum);
      }
    }
  }
}

export function factoriseBlocks(piece: i32, _scratch: usize, runs: usize, matrix: usize): void {
  for (let at = runStart(runs, piece); at < runStart(runs, piece + 1); at += offsetof<Place>()) {
    const place = changetype<Place>(at);
    const n = place.order;
    const block = matrix + place.offset;
    factoriseUpper(block, n, usize(n) << 3, 0);
    for (let i = 1; i < n; i++) for (let j = 0; j < i; j++) store<f64>(block + (usize(i * n + j) << 3), 0);
  }
}

export function diagonaliseBlocks(
  piece: i32,
  scratch: usize,
  runs: usize,
  matrix: usize,
  values: usize,
  wantsVectors: bool,
): void {
  for (let at = runStart(runs, piece); at < runStart(runs, piece + 1); at += offsetof<Place>()) {
    const place = changetype<Place>(at);
    eigenInPlace(matrix + place.offset, place.order, values + place.diagonal, wantsVectors, scratch);
  }
}
