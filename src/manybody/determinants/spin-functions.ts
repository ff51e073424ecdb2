/**
 * Genealogical spin functions with S = Ms: the open shells are coupled one at a time, in the order of the orbitals
 * (Pauncz, Spin Eigenfunctions, 1979, chapter 2). All configurations with the same number of open shells share one table
 * of coefficients, so the change of basis is one matrix product for each number, and its index takes 5 bytes a determinant.
 */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { binomial } from "../../math/combinatorics.ts";
import { at, type Matrix, multiply, tabulate, transpose, zeros } from "../../math/matrix.ts";
import { addScaled, range } from "../../math/vector.ts";
import { determinantOccupation, type DeterminantSpace } from "./space.ts";
import { occupiedIn } from "./strings.ts";

/** The configurations that have `open` open shells. */
interface Family {
  open: number;
  /** Bit k is set if open shell k holds an α electron. */
  patterns: number[];
  /** [pattern, function] */
  coefficients: Matrix;
  /** [configuration, pattern] */
  determinants: Int32Array;
  /** What it takes to sort each determinant's operators by orbital. */
  signs: Int8Array;
  configurations: number;
  /** Its functions are [configuration, function] from here on. */
  start: number;
}

function spinPatterns(open: number, up: number): number[] {
  if (up < 0 || up > open) return [];
  if (open === 0) return [0];
  return [...spinPatterns(open - 1, up), ...spinPatterns(open - 1, up - 1).map((bits) => bits | (1 << (open - 1)))];
}

/** A product of Clebsch-Gordan coefficients. A set bit of `path` raises the spin, and a clear one lowers it. */
function couplingCoefficient(open: number, pattern: number, path: number): number {
  let product = 1;
  for (let k = 0, spin = 0, projection = 0; k < open; k++) {
    const [rises, sign] = [(path >> k) & 1, (pattern >> k) & 1 ? 1 : -1];
    spin += rises - 0.5;
    projection += sign / 2;
    if (Math.abs(projection) > spin) return 0;
    product *= rises
      ? Math.sqrt((spin + sign * projection) / (2 * spin))
      : -sign * Math.sqrt((spin + 1 - sign * projection) / (2 * spin + 2));
  }
  return product;
}

function couplingTable(open: number, patterns: number[]): Matrix {
  // A path is a pattern whose spin never falls below zero, which is when it holds its own determinant.
  const paths = patterns.filter((path) => couplingCoefficient(open, path, path) !== 0);
  return tabulate(patterns.length, paths.length, (row, path) => couplingCoefficient(open, patterns[row], paths[path]));
}

/** Visits each determinant with a number that, among those with as many open shells, only its configuration has. */
function forEachDeterminant(
  { alpha, beta, blocks }: DeterminantSpace,
  visit: (determinant: number, open: number, configuration: number, pattern: number, sign: number) => void,
): void {
  const n = alpha.orbitalIrreps.length;
  const choose = range(0, n + 1).map((p) => range(0, alpha.electrons + beta.electrons + 1).map((k) => binomial(p, k)));
  for (const { alphaIrrep, betaIrrep, start, rows, columns } of blocks) {
    const betas = range(0, columns).map((column) => occupiedIn(beta, beta.starts[betaIrrep] + column));
    for (let row = 0; row < rows; row++) {
      const ups = occupiedIn(alpha, alpha.starts[alphaIrrep] + row);
      betas.forEach((downs, column) => {
        let [a, b, open, closed, openRank, closedRank, pattern, swaps] = [0, 0, 0, 0, 0, 0, 0, 0];
        while (a < ups.length || b < downs.length) {
          const up = a < ups.length ? ups[a] : n;
          const down = b < downs.length ? downs[b] : n;
          if (up < down) pattern |= 1 << open;
          if (up === down) closedRank += choose[up][++closed];
          else openRank += choose[Math.min(up, down)][++open];
          if (up <= down) a++;
          if (down > up) continue;
          b++;
          swaps += ups.length - a;
        }
        visit(
          start + row * columns + column,
          open,
          closedRank * choose[n][open] + openRank,
          pattern,
          swaps % 2 ? -1 : 1,
        );
      });
    }
  }
}

function findFamilies(space: DeterminantSpace): Family[] {
  const unpaired = space.alpha.electrons - space.beta.electrons;
  const numbers: Map<number, number>[] = [];
  forEachDeterminant(space, (_, open, configuration) => {
    const known = (numbers[open] ??= new Map());
    if (!known.has(configuration)) known.set(configuration, known.size);
  });
  let size = 0;
  const families = numbers.map(({ size: configurations }, open): Family => {
    const patterns = spinPatterns(open, (open + unpaired) / 2);
    const coefficients = couplingTable(open, patterns);
    const start = size;
    size += configurations * coefficients.columns;
    const determinants = new Int32Array(configurations * patterns.length);
    return {
      open,
      patterns,
      coefficients,
      determinants,
      signs: new Int8Array(determinants.length),
      configurations,
      start,
    };
  });
  const places = families.map(({ patterns }) => new Map(patterns.map((pattern, place) => [pattern, place])));
  forEachDeterminant(space, (determinant, open, configuration, pattern, sign) => {
    const place =
      (numbers[open].get(configuration) as number) * places[open].size + (places[open].get(pattern) as number);
    families[open].determinants[place] = determinant;
    families[open].signs[place] = sign;
  });
  return families.filter(() => true);
}

/** An orthonormal basis of the states of spin S = Ms in a determinant space. */
export class SpinFunctions {
  readonly size: number;
  private readonly families: Family[];

  constructor(private readonly space: DeterminantSpace) {
    this.families = findFamilies(space);
    this.size = this.families.reduce((size, family) => size + family.configurations * family.coefficients.columns, 0);
  }

  /** The electrons in each orbital of a function. */
  occupation(index: number): number[] {
    const { start, coefficients, determinants } = this.families.findLast((family) => family.start <= index) as Family;
    const configuration = Math.floor((index - start) / coefficients.columns);
    return determinantOccupation(this.space, determinants[configuration * coefficients.rows]);
  }

  toDeterminants(vector: Float64Array): Float64Array {
    const result = new Float64Array(this.space.size);
    for (const { start, configurations: rows, coefficients, determinants, signs } of this.families) {
      const { columns } = coefficients;
      const own = { rows, columns, data: vector.subarray(start, start + rows * columns) };
      const { data } = multiply(own, transpose(coefficients));
      for (let place = 0; place < data.length; place++) result[determinants[place]] = signs[place] * data[place];
    }
    return result;
  }

  /** Whatever has a higher spin is dropped. */
  fromDeterminants(vector: Float64Array): Float64Array {
    return this.contract(vector, false);
  }

  /** The diagonal, among the functions, of an operator that is diagonal among determinants. */
  average(diagonal: Float64Array): Float64Array {
    return this.contract(diagonal, true);
  }

  /** The Hamiltonian's diagonal, from that among determinants. Two open shells swap their spins by -(pq|qp). */
  hamiltonianDiagonal(integrals: ActiveHamiltonian, amongDeterminants: Float64Array): Float64Array {
    const diagonal = this.average(amongDeterminants);
    for (const { open, patterns, coefficients, configurations, start } of this.families) {
      const pairs = range(0, open).flatMap((i) => range(0, i).map((j) => [i, j]));
      if (pairs.length === 0) continue;
      const places = new Map(patterns.map((pattern, place) => [pattern, place]));
      const { columns } = coefficients;
      const swaps = zeros(pairs.length, columns);
      pairs.forEach(([i, j], pair) =>
        patterns.forEach((pattern, from) => {
          const to = places.get(pattern ^ (1 << i) ^ (1 << j));
          for (let f = 0; to !== undefined && f < columns; f++)
            swaps.data[pair * columns + f] += at(coefficients, from, f) * at(coefficients, to, f);
        }),
      );
      const exchange = zeros(configurations, pairs.length);
      for (let row = 0; row < configurations; row++) {
        const electrons = this.occupation(start + row * columns);
        const shells = range(0, electrons.length).filter((p) => electrons[p] === 1);
        const values = pairs.map(([i, j]) =>
          twoElectronIntegral(integrals, shells[i], shells[j], shells[i], shells[j]),
        );
        exchange.data.set(values, row * pairs.length);
      }
      addScaled(diagonal.subarray(start, start + configurations * columns), -1, multiply(exchange, swaps).data);
    }
    return diagonal;
  }

  private contract(values: Float64Array, isSquared: boolean): Float64Array {
    const result = new Float64Array(this.size);
    for (const { start, configurations, coefficients, determinants, signs } of this.families) {
      const gathered = zeros(configurations, coefficients.rows);
      for (let place = 0; place < determinants.length; place++)
        gathered.data[place] = (isSquared ? 1 : signs[place]) * values[determinants[place]];
      const table = isSquared ? { ...coefficients, data: coefficients.data.map((value) => value ** 2) } : coefficients;
      result.set(multiply(gathered, table).data, start);
    }
    return result;
  }
}
