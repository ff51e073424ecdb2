/** An active space as particles on a configuration graph. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { StateRequest } from "../../manybody/active-space-solver.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { ElectronChain } from "../../manybody/networks/electrons.ts";
import { electronMatrices } from "../../manybody/networks/hilbert/fock-view.ts";
import { type Graph, graphOf, type Manifold, WHOLE_SPACE } from "../../manybody/networks/hilbert/graph.ts";
import { holeHamiltonian, spinOrbitalCharges } from "../../manybody/networks/hilbert/hamiltonian.ts";
import type { HilbertMps } from "../../manybody/networks/hilbert/state.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { fromSiteMatrices } from "../../manybody/networks/site-matrices.ts";
import type { HilbertOptions } from "./options.ts";

export interface HilbertProblem {
  /** Of the particles, in the order of the chain. */
  integrals: ActiveHamiltonian;
  request: StateRequest;
  graph: Graph;
  /** The spin orbitals that the reference's particles lie in. */
  occupied: number;
  /** The electrons' orbitals in that order, and a single state on them. */
  chain: ElectronChain;
  ordinary(state: HilbertMps): Mps;
}

const EXCITATIONS = { hf: 0, cis: 1, doubles: 2, cisd: 2, cisdt: 3, cisdtq: 4, cas: 0, mrcisd: 2 };

/** Singly occupied orbitals count as active, so that every manifold holds whole multiplets. */
function manifoldOf(orbitals: number, { electrons, multiplicity }: StateRequest, options: HilbertOptions): Manifold {
  const [{ manifold: name, form }, unpaired] = [options, multiplicity - 1];
  if (unpaired > 0 && (name === "doci" || name === "doubles"))
    throw new ResolventError(`The manifold ${name} needs a singlet, but the multiplicity is ${multiplicity}.`);
  if (name === "fci" || name === "doci") return { ...WHOLE_SPACE, isPaired: name === "doci" };
  const { referenceElectrons: inner = unpaired, referenceOrbitals: active = unpaired } = options;
  const closed = (electrons - inner) / 2;
  if (
    !Number.isInteger(closed) ||
    closed < 0 ||
    closed + active > orbitals ||
    inner < unpaired ||
    inner + unpaired > 2 * active
  ) {
    throw new ResolventError(
      `A reference of ${inner} electrons in ${active} orbitals does not fit ${electrons} electrons of multiplicity ${multiplicity} ` +
        `in ${orbitals} orbitals. Change referenceElectrons or referenceOrbitals.`,
    );
  }
  const core = form === "hole" ? orbitals - closed - active : closed;
  return { core: 2 * core, active: 2 * active, excitations: EXCITATIONS[name], isExact: name === "doubles" };
}

export function hilbertProblem(
  given: ActiveHamiltonian,
  request: StateRequest,
  options: HilbertOptions,
): HilbertProblem {
  const [areHoles, { length }] = [options.form === "hole", given.irreps];
  const particles = areHoles ? 2 * length - request.electrons : request.electrons;
  if (particles === 0)
    throw new ResolventError('Every orbital is full, so there are no holes. Use "form": "particle".');
  const [integrals, order] = [areHoles ? holeHamiltonian(given) : given, [...given.irreps.keys()]];
  const chain = new ElectronChain(given.irreps, "sz", areHoles ? order.reverse() : order);
  return {
    integrals,
    request: { ...request, electrons: particles },
    graph: graphOf(spinOrbitalCharges(integrals.irreps), particles, manifoldOf(length, request, options)),
    occupied: 2 * spinCounts(particles, request.multiplicity)[0],
    chain,
    ordinary: (state) => fromSiteMatrices(electronMatrices(state, chain, areHoles)),
  };
}
