export function selectedReport(): string[] {
  return [];
}
