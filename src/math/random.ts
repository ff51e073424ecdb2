/**
 * Uniform numbers in [0, 1) from a seed: Doty-Humphrey's small fast counting generator, sfc32. A seed has many
 * independent streams, so that each sample of a stochastic method can have its own.
 */
export function seededRandom(seed: number, stream = 0): () => number {
  let a = 0x9e3779b9 ^ stream;
  let b = seed | 0;
  let c = Math.floor(seed / 2 ** 32) | 0;
  let counter = 1;
  const next = (): number => {
    const word = (a + b + counter++) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + word) | 0;
    return (word >>> 0) / 2 ** 32;
  };
  for (let round = 0; round < 15; round++) next();
  return next;
}

/** Uniform numbers in [-1, 1). */
export function randomVector(length: number, seed: number): Float64Array {
  const random = seededRandom(seed);
  return Float64Array.from({ length }, () => 2 * random() - 1);
}

/** Entry i keeps the share `kept[i]` of its slot, and gives the rest to `aliases[i]` (Walker, 1977). */
export function aliasTable(weights: Float64Array): { kept: Float64Array; aliases: Int32Array } {
  const mean = weights.reduce((total, weight) => total + weight, 0) / weights.length;
  const kept = weights.map((weight) => weight / mean);
  const aliases = Int32Array.from(weights.keys());
  const [short, long] = [true, false].map((isShort) => [...aliases].filter((index) => kept[index] < 1 === isShort));
  while (short.length > 0 && long.length > 0) {
    const [taker, donor] = [short.pop()!, long[long.length - 1]];
    aliases[taker] = donor;
    kept[donor] -= 1 - kept[taker];
    if (kept[donor] < 1) short.push(long.pop()!);
  }
  return { kept, aliases };
}

/** Draws indices in proportion to their weights, each in constant time. */
export function aliasSampler(weights: Float64Array): (random: () => number) => number {
  const { kept, aliases } = aliasTable(weights);
  return (random) => {
    const slot = Math.floor(random() * kept.length);
    return random() < kept[slot] ? slot : aliases[slot];
  };
}
