/** The variational density matrix as an active-space solver. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { naturalOrbitals } from "../../chemistry/orbitals.ts";
import type {
  ActiveSpaceSolver,
  ActiveStates,
  LeadingDeterminants,
  SymmetricDensities,
} from "../../manybody/active-space-solver.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { diagonalOf, identity, type Matrix, tabulate } from "../../math/matrix.ts";
import { valueAt } from "../../math/semidefinite/problem.ts";
import { ascendingOrder, range, sum } from "../../math/vector.ts";
import type { Findings } from "../findings.ts";
import { spinSummed } from "../state-densities.ts";
import type { Sector } from "./levels.ts";
import { type RelaxationOptions, usesHighestWeight } from "./options.ts";
import { type Minimum, Relaxation } from "./relaxation.ts";
import { uncoupled } from "./three-index.ts";

/** One state, known only by its density matrices. Its energy is the lower bound. */
export class DensityStates implements ActiveStates {
  readonly states: ActiveStates["states"];
  readonly converged: boolean;
  readonly uncertainty: number;
  readonly lowestByIrrep = new Map<number, number>();

  constructor(
    readonly relaxation: Relaxation,
    readonly minimum: Minimum,
    irreps: readonly number[],
  ) {
    // The conditions do not fix the irrep, so the state is named after its leading determinant of natural orbitals.
    const { electrons, multiplicity } = relaxation.sector;
    const [alpha, beta] = spinCounts(electrons, multiplicity);
    const natural = naturalOrbitals(
      { coefficients: identity(irreps.length), irreps: [...irreps] },
      spinSummed(this.oneBody()),
    );
    const irrep = natural.orbitals.irreps.slice(beta, alpha).reduce((product, own) => product ^ own, 0);
    this.states = [{ energy: minimum.dual, irrep }];
    this.converged = minimum.converged;
    this.uncertainty = minimum.uncertainty;
  }

  oneBody(): { alpha: Matrix; beta: Matrix } {
    return this.relaxation.oneBody(this.minimum);
  }

  /** The determinant of the fullest orbitals, by which a scan follows the state. */
  leadingDeterminants(): LeadingDeterminants {
    const { electrons, multiplicity } = this.relaxation.sector;
    const fullest = ascendingOrder(diagonalOf(spinSummed(this.oneBody()))).reverse();
    const strings = spinCounts(electrons, multiplicity).map((count) => fullest.slice(0, count).sort((p, q) => p - q));
    return { strings, terms: [[0, 1, 1]] };
  }

  spinSquared(): number {
    return (this.relaxation.sector.multiplicity ** 2 - 1) / 4;
  }

  async twoBody(): Promise<Float64Array> {
    const n = this.relaxation.sector.shells.length;
    const element = this.spinSummed();
    return tabulate(n * n, n * n, (pq, rs) => element(Math.floor(pq / n), pq % n, Math.floor(rs / n), rs % n)).data;
  }

  async averagedDensities(): Promise<SymmetricDensities> {
    const element = this.spinSummed();
    const pairs = range(0, this.relaxation.sector.shells.length).flatMap((p) => range(0, p + 1).map((q) => [p, q]));
    const two = tabulate(pairs.length, pairs.length, (row, column) => {
      const [[p, q], [r, s]] = [pairs[row], pairs[column]];
      return (element(p, q, r, s) + element(p, q, s, r)) / 2;
    });
    return { one: spinSummed(this.oneBody()), two };
  }

  /** Of a molecule: ⟨E_pq E_rs - δ_qr E_ps⟩ */
  private spinSummed(): (p: number, q: number, r: number, s: number) => number {
    const { two } = uncoupled(this.relaxation.densities);
    return (p, q, r, s) =>
      sum(
        [0, 1].flatMap((a) =>
          [0, 1].map((b) => valueAt(two(2 * p + a, 2 * r + b, 2 * q + a, 2 * s + b), this.minimum.x)),
        ),
      );
  }
}

export function molecularSector(
  irreps: readonly number[],
  electrons: number,
  multiplicity: number,
  options: RelaxationOptions,
): Sector {
  const shells = irreps.map((irrep) => ({ l: 0, irrep }));
  return { shells, electrons, multiplicity, isHighestWeight: usesHighestWeight(options, multiplicity) };
}

/** `labels` names the irreps. */
export function densitySolver(options: RelaxationOptions, labels: readonly string[]): ActiveSpaceSolver {
  return {
    async solve(
      hamiltonian: ActiveHamiltonian,
      { electrons, multiplicity },
      { previous },
      task,
    ): Promise<DensityStates> {
      const { irreps } = hamiltonian;
      const isAlike =
        previous instanceof DensityStates &&
        previous.relaxation.sector.shells.every(({ irrep }, p) => irrep === irreps[p]);
      const known = isAlike ? previous : undefined;
      const relaxation =
        known?.relaxation ?? new Relaxation(molecularSector(irreps, electrons, multiplicity, options), options, labels);
      return new DensityStates(relaxation, await relaxation.minimise(hamiltonian, task, known?.minimum), irreps);
    },
  };
}

export function densityFindings(states: ActiveStates): Findings {
  const { relaxation, minimum } = states as DensityStates;
  return { rdm: relaxation.describe(minimum) };
}
