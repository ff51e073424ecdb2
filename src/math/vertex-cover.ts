/** The fewest vertices of a bipartite graph that touch every edge: a largest matching, and König's construction. */

export interface Cover {
  left: Uint8Array;
  right: Uint8Array;
}

/** `neighbours` lists the right vertices of each left one. Of several smallest covers, it gives that with most on the left. */
export function smallestCover(neighbours: readonly (readonly number[])[], rightCount: number): Cover {
  const partnerOfLeft = new Int32Array(neighbours.length).fill(-1);
  const partnerOfRight = new Int32Array(rightCount).fill(-1);
  for (;;) {
    // A forest of alternating paths grows from all unmatched left vertices at once. Each tree may augment once.
    const root = new Int32Array(neighbours.length).fill(-1);
    const reachedFrom = new Int32Array(rightCount).fill(-1);
    const queue = [...neighbours.keys()].filter((left) => partnerOfLeft[left] < 0);
    for (const left of queue) root[left] = left;
    let hasGrown = false;
    for (const left of queue) {
      for (const right of neighbours[left]) {
        if (partnerOfLeft[root[left]] >= 0) break;
        if (reachedFrom[right] >= 0) continue;
        reachedFrom[right] = left;
        if (partnerOfRight[right] >= 0) {
          root[partnerOfRight[right]] = root[left];
          queue.push(partnerOfRight[right]);
          continue;
        }
        hasGrown = true;
        for (let free = right; free >= 0;) {
          const from = reachedFrom[free];
          partnerOfRight[free] = from;
          [partnerOfLeft[from], free] = [free, partnerOfLeft[from]];
        }
      }
    }
    if (!hasGrown)
      return {
        left: Uint8Array.from(root, (own) => Number(own < 0)),
        right: Uint8Array.from(reachedFrom, (own) => Number(own >= 0)),
      };
  }
}
