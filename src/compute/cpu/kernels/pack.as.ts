// Packing for the matrix product. A panel holds four lines (rows of A or columns of B) interleaved along the summed
// index, the depth: element (line, k) lies at 32 k + 8 line. Missing lines are zero. Steps are in bytes.

function packEdge(panel: usize, source: usize, lines: i32, depth: i32, lineStep: usize, depthStep: usize): void {
  for (let k = 0; k < depth; k++, panel += 32, source += depthStep) {
    store<f64>(panel, load<f64>(source));
    store<f64>(panel, lines > 1 ? load<f64>(source + lineStep) : 0, 8);
    store<f64>(panel, lines > 2 ? load<f64>(source + 2 * lineStep) : 0, 16);
    store<f64>(panel, lines > 3 ? load<f64>(source + 3 * lineStep) : 0, 24);
  }
}

/** Lines side by side in memory. Eight values of k go together, so that reads and writes both use whole cache lines. */
function packAdjacentLines(panels: usize, source: usize, count: i32, depth: i32, depthStep: usize): void {
  for (let k0 = 0; k0 < depth; k0 += 8) {
    const run = usize(min(8, depth - k0)) << 5;
    for (let panel = 0; panel < count; panel++) {
      let from = source + usize(k0) * depthStep + (usize(panel) << 5);
      let to = panels + (usize(panel * depth + k0) << 5);
      for (const end = to + run; to < end; to += 32, from += depthStep) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      }
    }
  }
}

function packFourLines(panel: usize, line0: usize, depth: i32, lineStep: usize, depthStep: usize): void {
  const line1 = line0 + lineStep;
  const line2 = line1 + lineStep;
  const line3 = line2 + lineStep;
  let at: usize = 0;
  for (const end = panel + (usize(depth) << 5); panel < end; panel += 32, at += depthStep) {
    v128.store(panel, v128.load64_lane(line1 + at, v128.load64_zero(line0 + at), 1));
    v128.store(panel, v128.load64_lane(line3 + at, v128.load64_zero(line2 + at), 1), 16);
  }
}

export function packStrided(
  panels: usize,
  source: usize,
  lines: i32,
  depth: i32,
  lineStep: usize,
  depthStep: usize,
): void {
  const whole = lines >> 2;
  const panelBytes = usize(depth) << 5;
  if (lineStep == 8) packAdjacentLines(panels, source, whole, depth, depthStep);
  else {
    for (let panel: usize = 0; panel < usize(whole); panel++) {
      packFourLines(panels + panel * panelBytes, source + 4 * panel * lineStep, depth, lineStep, depthStep);
    }
  }
  if (lines & 3) {
    const last = usize(whole);
    packEdge(panels + last * panelBytes, source + 4 * last * lineStep, lines & 3, depth, lineStep, depthStep);
  }
}

/** Element (line, k) is source[table[2 k] + line]. */
export function packGatheredDepth(panels: usize, source: usize, lines: i32, depth: i32, table: usize): void {
  const panelBytes = usize(depth) << 5;
  for (let k = 0; k < depth; k++, table += 8, panels += 32) {
    let from = source + (usize(load<i32>(table)) << 3);
    let to = panels;
    for (const end = from + (usize(lines >> 2) << 5); from < end; from += 32, to += panelBytes) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
    }
    if (lines & 3) packEdge(to, from, lines & 3, 1, 8, 0);
  }
}

function gathered(source: usize, entry: usize): usize {
  return source + (usize(load<i32>(entry)) << 3);
}

/** Element (line, k) is source[table[line, k]], with the table's rows `lineStep` bytes apart. */
export function packGatheredElements(
  panel: usize,
  source: usize,
  lines: i32,
  depth: i32,
  table: usize,
  lineStep: usize,
): void {
  for (let line = 0; line < lines; line += 4, table += 4 * lineStep) {
    // Lines past the edge repeat the first; their products are never stored.
    const table1 = line + 1 < lines ? table + lineStep : table;
    const table2 = line + 2 < lines ? table + 2 * lineStep : table;
    const table3 = line + 3 < lines ? table + 3 * lineStep : table;
    for (let at: usize = 0; at < usize(depth) << 2; at += 4, panel += 32) {
      const low = v128.load64_zero(gathered(source, table + at));
      const high = v128.load64_zero(gathered(source, table2 + at));
      v128.store(panel, v128.load64_lane(gathered(source, table1 + at), low, 1));
      v128.store(panel, v128.load64_lane(gathered(source, table3 + at), high, 1), 16);
    }
  }
}
