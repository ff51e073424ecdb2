/**
 * A Hilbert-space MPS is exactly an ordinary one over spin orbitals. Its states at a cut are all the left states that lie
 * before the cut, and once the centre's particle is behind, all the right states that lie after it. An empty orbital passes
 * them on, and an occupied one applies the tensor of the next particle.
 */
import { combine, type Matrix, multiply, place, tabulate, transpose, zeros } from "../../../math/matrix.ts";
import { range } from "../../../math/vector.ts";
import type { Blocks } from "../blocks.ts";
import type { ElectronChain } from "../electrons.ts";
import { minus, plus, type SiteMatrices } from "../site-matrices.ts";
import { type Charge, chargeOf, fermionsOf, irrepOf, spinOf, VACUUM } from "../symmetry.ts";
import { countBefore, type HilbertMps } from "./state.ts";

/** What an occupied orbital does: `matrix` or its transpose leads from the states before it to those after, at these offsets. */
export interface Passage {
  matrix: Matrix;
  isTransposed: boolean;
  from: number;
  to: number;
}

/** Of the first of a state's roots. */
export class FockView {
  constructor(readonly state: HilbertMps) {}

  /** The states at a cut that have this charge before it. An empty orbital keeps the first of them, as many as fit. */
  count(charge: Charge, cut: number): number {
    const [{ graph, left, right, roots }, particles] = [this.state, fermionsOf(charge)];
    if (particles < left.length) return countBefore(left[particles], charge, cut);
    if (particles > graph.particles) return 0;
    return countBefore(right[graph.particles - particles], minus(roots[0].charge, charge), graph.orbitals.length - cut);
  }

  /** Whether any state with so many particles behind the orbital goes on to occupy it. */
  canEnter(particles: number, orbital: number): boolean {
    const { graph, left, right, roots } = this.state;
    if (particles < 0 || particles >= graph.particles) return false;
    if (particles < left.length) return (left[particles + 1]?.blocks ?? roots[0].centre)[orbital].size > 0;
    return right[graph.particles - particles].blocks[graph.orbitals.length - 1 - orbital].size > 0;
  }

  passage(charge: Charge, orbital: number): Passage | undefined {
    const [{ graph, left, right, roots }, particles] = [this.state, fermionsOf(charge)];
    if (particles >= graph.particles) return undefined;
    if (particles < left.length) {
      const after = plus(charge, graph.orbitals[orbital]);
      const isCentre = particles === left.length - 1;
      const matrix = isCentre ? roots[0].centre[orbital].get(charge) : left[particles + 1].blocks[orbital].get(after);
      return matrix && { matrix, isTransposed: false, from: 0, to: isCentre ? 0 : this.count(after, orbital) };
    }
    const matrix = right[graph.particles - particles].blocks[graph.orbitals.length - 1 - orbital].get(
      minus(roots[0].charge, charge),
    );
    return matrix && { matrix, isTransposed: true, from: this.count(charge, orbital + 1), to: 0 };
  }

  /** As a whole matrix, with the states after the orbital as its rows. */
  matrix(charge: Charge, orbital: number, isOccupied: boolean): Matrix | undefined {
    const after = isOccupied ? plus(charge, this.state.graph.orbitals[orbital]) : charge;
    const [rows, columns] = [this.count(after, orbital + 1), this.count(charge, orbital)];
    if (rows * columns === 0) return undefined;
    if (!isOccupied) return tabulate(rows, columns, (row, column) => Number(row === column));
    const passage = this.passage(charge, orbital);
    if (!passage) return undefined;
    const { from, to, matrix, isTransposed } = passage;
    const own = isTransposed ? matrix : transpose(matrix);
    return place(zeros(rows, columns), range(to, to + own.rows), range(from, from + own.columns), own);
  }
}

/**
 * A single state on a chain of spatial orbitals that conserves Sz. If its particles are holes, one of spin α is a missing
 * β electron, and one of spin β minus a missing α electron.
 */
export function electronMatrices(state: HilbertMps, { sites }: ElectronChain, areHoles: boolean): SiteMatrices {
  const [view, { orbitals }] = [new FockView(state), state.graph];
  const ofElectrons = (charge: Charge, cut: number): Charge =>
    areHoles ? chargeOf(2 * cut - fermionsOf(charge), spinOf(charge), irrepOf(charge)) : charge;
  let charges = new Set([VACUUM]);
  const matrices = sites.map((_, site) => {
    const [byState, reached] = [range(0, 4).map((): Blocks => new Map()), new Set<Charge>()];
    for (const charge of charges) {
      for (const bits of range(0, 4)) {
        const middle = bits & 1 ? plus(charge, orbitals[2 * site]) : charge;
        const after = bits & 2 ? plus(middle, orbitals[2 * site + 1]) : middle;
        const [first, second] = [
          view.matrix(charge, 2 * site, (bits & 1) > 0),
          view.matrix(middle, 2 * site + 1, bits > 1),
        ];
        if (!first || !second) continue;
        // A site's full state has α first, where the spin orbitals have β. For holes that sign cancels their own.
        const matrix = combine([bits === 3 && !areHoles ? -1 : 1, multiply(second, first)]);
        byState[areHoles && bits % 3 === 0 ? 3 - bits : bits].set(ofElectrons(after, site + 1), matrix);
        reached.add(after);
      }
    }
    charges = reached;
    return byState;
  });
  return { sites, charge: ofElectrons(state.roots[0].charge, sites.length), matrices };
}
