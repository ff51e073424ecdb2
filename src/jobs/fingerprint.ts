/** A short, stable name for some data, to tell whether it has changed. Two FNV-1a hashes of its JSON; it keeps no secret. */
export function fingerprint(value: unknown): string {
  const text =
    JSON.stringify(value, (_, item: unknown) => (item instanceof Float64Array ? Array.from(item) : item)) ?? "";
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let index = 0; index < text.length; index++) {
    low = Math.imul(low ^ text.charCodeAt(index), 0x01000193);
    high = Math.imul(high ^ text.charCodeAt(index), 0x5bd1e995) ^ (high >>> 15);
  }
  return [low, high].map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}
