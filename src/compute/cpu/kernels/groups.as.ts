// Replays recorded kernel calls. The workers of a group share each call's pieces, and wait for nobody outside the group.
import { elementwise } from "./elementwise.as";
import { gemmTiles } from "./gemm.as";

// A call's record, as groups.ts writes it: four integers, and then the kernel's arguments as doubles.
const CALL_BYTES: usize = 128;
const IS_PRODUCT = 0;
const PIECES = 4;
const CLAIMED = 8;
const FINISHED = 12;

function argument(call: usize, index: usize): f64 {
  return load<f64>(call + (index << 3), 16);
}

function address(call: usize, index: usize): usize {
  return usize(argument(call, index));
}

function integer(call: usize, index: usize): i32 {
  return i32(argument(call, index));
}

/** Adds one to a counter, and returns what it held before. */
function count(counter: usize): i32 {
  if (HAS_SHARED_MEMORY) return atomic.add<i32>(counter, 1);
  store<i32>(counter, load<i32>(counter) + 1);
  return load<i32>(counter) - 1;
}

function isFinished(call: usize): bool {
  if (HAS_SHARED_MEMORY) return atomic.load<i32>(call + FINISHED) == load<i32>(call + PIECES);
  return load<i32>(call + FINISHED) == load<i32>(call + PIECES);
}

function runProduct(piece: i32, scratch: usize, call: usize): void {
  gemmTiles(
    piece,
    scratch,
    address(call, 0),
    address(call, 1),
    integer(call, 2),
    integer(call, 3),
    address(call, 4),
    address(call, 5),
    address(call, 6),
    address(call, 7),
    integer(call, 8),
  );
}

function runElements(piece: i32, scratch: usize, call: usize): void {
  elementwise(
    piece,
    scratch,
    address(call, 0),
    integer(call, 1),
    integer(call, 2),
    integer(call, 3),
    integer(call, 4),
    argument(call, 5),
    argument(call, 6),
    address(call, 7),
    address(call, 8),
    address(call, 9),
  );
}

/**
 * A piece is one worker. It serves its own group and then any that is not done, so a worker that starts late holds
 * nobody up. `bounds` has each group's first call and the end of its last, and `waits` gains each worker's idle time.
 */
export function replayInGroups(worker: i32, scratch: usize, bounds: usize, groups: i32, waits: usize): void {
  let waited: f64 = 0;
  for (let turn = 0; turn < groups; turn++) {
    const own = bounds + (usize((worker + turn) % groups) << 3);
    for (let call = load<usize>(own); call < load<usize>(own, 4); call += CALL_BYTES) {
      if (isFinished(call)) continue;
      for (let piece = count(call + CLAIMED); piece < load<i32>(call + PIECES); piece = count(call + CLAIMED)) {
        if (load<i32>(call + IS_PRODUCT)) runProduct(piece, scratch, call);
        else runElements(piece, scratch, call);
        count(call + FINISHED);
      }
      if (isFinished(call)) continue;
      waited -= performance.now();
      while (!isFinished(call));
      waited += performance.now();
    }
  }
  store<f64>(waits + (usize(worker) << 3), waited);
}
