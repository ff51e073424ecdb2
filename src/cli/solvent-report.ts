export function solventReport(): string[] {
  return [];
}
