/** Three rows of hydrogen atoms that point away from one centre, as XYZ lines in Å. Within a row they pair up. */
export function hydrogenStar(atomsInRow: number): string {
  return [0, 1, 2]
    .flatMap((row) =>
      Array.from({ length: atomsInRow }, (_, atom) => {
        const [radius, angle] = [0.9 + 1.2 * atom - 0.2 * (atom % 2), (2 * Math.PI * row) / 3];
        return `H ${(radius * Math.sin(angle)).toFixed(6)} ${(radius * Math.cos(angle)).toFixed(6)} 0`;
      }),
    )
    .join("\n");
}
