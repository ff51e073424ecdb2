/** The sum of a cube file's values times the volume of a cell. */
export function cubeIntegral(text: string): number {
  const rows = text.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const cell = rows[3][1] * rows[4][2] * rows[5][3];
  return cell * rows.slice(6 + rows[2][0]).reduce((total, row) => row.reduce((sum, value) => sum + value, total), 0);
}
