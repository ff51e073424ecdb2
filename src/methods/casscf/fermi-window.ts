import { range, sum } from "../../math/vector.ts";

const DEGENERATE = 1e-5;
/** How many orbitals beyond the plain choice may stand in for one of it. */
const REACH = 3;

/**
 * The first `count` of the candidates, which are listed outwards from the Fermi level. If that would part degenerate
 * orbitals, the nearest choice that keeps each level whole, provided that there is one which includes the first level.
 */
export function wholeLevels(candidates: readonly number[], count: number, levels: ArrayLike<number>): number[] {
  const groups: number[][] = [];
  for (const rank of range(0, candidates.length)) {
    if (rank > 0 && Math.abs(levels[candidates[rank]] - levels[candidates[rank - 1]]) < DEGENERATE)
      groups[groups.length - 1].push(rank);
    else if (rank < count + REACH) groups.push([rank]);
    else break;
  }
  // best[size] is the nearest set of ranks of that size, made of the groups seen so far.
  const best: (number[] | undefined)[] = [];
  best[groups[0]?.length ?? 0] = groups[0] ?? [];
  for (const group of groups.slice(1)) {
    for (let size = count; size >= group.length; size--) {
      const [rest, rival] = [best[size - group.length], best[size]];
      if (rest && !(rival && sum(rival) <= sum(rest) + sum(group))) best[size] = [...rest, ...group];
    }
  }
  return (best[count] ?? range(0, count)).map((rank) => candidates[rank]);
}
