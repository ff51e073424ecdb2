export function stochasticReport(): string[] {
  return [];
}
