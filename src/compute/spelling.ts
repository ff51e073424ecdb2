/** Edits needed to turn one word into another; swapping two neighbours counts as one. */
function editDistance(from: string, to: string): number {
  const cost = Array.from({ length: from.length + 1 }, (_, i) =>
    Array.from({ length: to.length + 1 }, (_, j) => i + j),
  );
  for (let i = 1; i <= from.length; i++) {
    for (let j = 1; j <= to.length; j++) {
      const change = cost[i - 1][j - 1] + (from[i - 1] === to[j - 1] ? 0 : 1);
      const swap =
        i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1] ? cost[i - 2][j - 2] + 1 : change;
      cost[i][j] = Math.min(change, swap, cost[i - 1][j] + 1, cost[i][j - 1] + 1);
    }
  }
  return cost[from.length][to.length];
}

/** The known name nearest to a misspelt one, whatever the letter case: for error messages. */
export function nearestName(given: string, known: readonly string[]): string {
  const distances = known.map((name) => editDistance(given.slice(0, 100).toLowerCase(), name.toLowerCase()));
  return known[distances.indexOf(Math.min(...distances))];
}
