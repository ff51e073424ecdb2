/**
 * The density matrices of the equal mixture of all a sector's states. No feasible point has blocks of greater rank, so it is a
 * strictly feasible start, and it shows every null vector that few electrons or few holes force on the blocks.
 *
 * A trace over the determinants with given M_L and M_S is a matter of counting them. Taking away the part that belongs to
 * higher multiplets leaves the trace over the states with L = M_L and S = M_S.
 */
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { range, sum } from "../../math/vector.ts";
import { remembered, threeJ } from "../../math/wigner.ts";
import type { Densities, PairMatrix } from "./densities.ts";
import type { Sector } from "./levels.ts";

/** The number of ways to place n electrons of one spin with a total M_L of m, at [n][m + reach]. */
type Counts = number[][];
/** An orbital's m and spin. */
type SpinOrbital = [m: number, spin: number];

const SPINS = [1, -1];
/** How a spin tensor of rank 0, 1 or 2 varies within a multiplet (the Wigner-Eckart theorem). */
const SHAPES = [
  (): number => 1,
  (_: number, M: number): number => M,
  (S: number, M: number): number => 3 * M * M - S * (S + 1),
];

class Traces {
  private readonly reach: number;
  private readonly all: Counts;
  private readonly known = new Map<string, Counts>();

  constructor(private readonly sector: Sector) {
    const ms = sector.shells.flatMap(({ l }) => range(-l, l + 1));
    // Counts that take one orbital twice run beyond the real ones, and those parts cancel later.
    const reach = (this.reach = sector.electrons * Math.max(...ms));
    const empty = range(0, sector.electrons + 1).map((n) =>
      range(-reach, reach + 1).map((m) => Number(n === 0 && m === 0)),
    );
    this.all = ms.reduce(
      (counts, m) => counts.map((row, n) => row.map((count, k) => count + (counts[n - 1]?.[k - m] ?? 0))),
      empty,
    );
  }

  /** The trace of a product of occupations over the states with the sector's L, if it has one, and with M_S = `spin`. */
  occupied(orbitals: SpinOrbital[], spin: number): number {
    const { electrons, angularMomentum } = this.sector;
    const [alpha, beta] = spinCounts(electrons, 2 * spin + 1).map(
      (n, side) => this.holding(orbitals.filter((orbital) => orbital[1] === SPINS[side]).map(([m]) => m))[n],
    );
    if (angularMomentum === undefined) return sum(alpha) * sum(beta);
    const partner = (k: number): number => beta[angularMomentum + 2 * this.reach - k] ?? 0;
    return sum(alpha.map((count, k) => count * (partner(k) - partner(k - 1))));
  }

  /** From the traces of a spin tensor at each M_S, its trace over the highest-weight states of the sector's spin. */
  highestWeight(rank: number, traceAt: (spin: number) => number): number {
    const { electrons, multiplicity } = this.sector;
    const higher: [spin: number, strength: number][] = [];
    for (let spin = electrons / 2; ; spin--) {
      const own = traceAt(spin) - sum(higher.map(([S, strength]) => strength * SHAPES[rank](S, spin)));
      if (2 * spin + 1 === multiplicity) return own;
      higher.push([spin, own / SHAPES[rank](spin, spin)]);
    }
  }

  /** The counts of the placements that fill the given orbitals. */
  private holding(ms: number[]): Counts {
    if (ms.length === 0) return this.all;
    let counts = this.known.get(ms.join());
    if (!counts) {
      const [before, built] = [this.holding(ms.slice(1)), [] as Counts];
      before.forEach((row, n) =>
        built.push(row.map((_, k) => (before[n - 1]?.[k - ms[0]] ?? 0) - (built[n - 1]?.[k - ms[0]] ?? 0))),
      );
      this.known.set(ms.join(), (counts = built));
    }
    return counts;
  }
}

/** The number of multiplets in the sector. */
export function countStates(sector: Sector, traces = new Traces(sector)): number {
  return traces.highestWeight(0, (spin) => traces.occupied([], spin));
}

/** The variables' values in the mixture. */
export function equalMixture(densities: Densities): Float64Array {
  const { sector, levels } = densities;
  const traces = new Traces(sector);
  const states = countStates(sector, traces);
  const mean = (rank: number, traceAt: (spin: number) => number): number =>
    traces.highestWeight(rank, traceAt) / states;

  /** The mean of σ^power over one shell, for one orbital. */
  const single = remembered((l: number, power: number) =>
    mean(
      power,
      (spin) =>
        sum(range(-l, l + 1).flatMap((m) => SPINS.map((s) => s ** power * traces.occupied([[m, s]], spin)))) /
        (2 * l + 1),
    ),
  );
  /** The mean of the rank's part of σ^first τ^second over two shells coupled to L, for one M_L. */
  const pair = remembered((la: number, lb: number, L: number, first: number, second: number, rank: number) =>
    mean(rank, (spin) => {
      let total = 0;
      for (const ma of range(-la, la + 1)) {
        for (const mb of range(-lb, lb + 1)) {
          const weight = threeJ(la, lb, L, ma, mb, -ma - mb) ** 2;
          for (const s of SPINS)
            for (const t of SPINS)
              total +=
                weight *
                s ** first *
                t ** second *
                traces.occupied(
                  [
                    [ma, s],
                    [mb, t],
                  ],
                  spin,
                );
        }
      }
      return total;
    }),
  );

  const direct: PairMatrix<number> = ({ L, S }, ...indices) => {
    const [a, b, c, d] = indices.map((index) => levels[index]);
    if (a.shell !== c.shell || b.shell !== d.shell) return 0;
    const moment = (first: number, second: number, rank: number): number => pair(a.l, b.l, L, first, second, rank);
    // Spin flips have no trace over determinants, so there σ·τ counts as σ_z τ_z, and 3 σ_z τ_z - σ·τ as twice that.
    const [count, scalar] = [moment(0, 0, 0), moment(1, 1, 0)];
    if (!a.spin) return (count + (S ? scalar / 3 : -scalar)) / 4;
    const aligned = (scalar + 2 * moment(1, 1, 2)) / 3;
    if (a.spin !== c.spin) return (scalar - aligned) / 4;
    return (count + a.spin * moment(1, 0, 1) + b.spin * moment(0, 1, 1) + a.spin * b.spin * aligned) / 4;
  };
  return densities.pack(
    (a, c) => (a === c ? (single(levels[a].l, 0) + levels[a].spin * single(levels[a].l, 1)) / 2 : 0),
    densities.antisymmetrised(direct),
  );
}
