/** The states that sweeps start from: random ones in every irrep, or one configuration. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import { ResolventError } from "../../compute/errors.ts";
import type { StateRequest } from "../../manybody/active-space-solver.ts";
import { availableStates } from "../../manybody/determinants/available.ts";
import { spinCounts } from "../../manybody/determinants/counting.ts";
import type { ElectronChain } from "../../manybody/networks/electrons.ts";
import { randomState, type RandomStateOptions } from "../../manybody/networks/random-state.ts";
import { type Charge, chargeOf, fermionsOf } from "../../manybody/networks/symmetry.ts";
import { sum } from "../../math/vector.ts";
import { likelyOccupations } from "./guess.ts";
import type { Candidate } from "./progress.ts";

/** Taken for a starting state, before a sweep has measured it. */
const FIRST_WEIGHT = 1e-3;

export function candidateOf<State>(state: State): Candidate<State> {
  return { state, discardedWeight: FIRST_WEIGHT, energies: [], grown: 0, projected: [] };
}

/** The electrons in each orbital of the configuration that `start` names. */
function occupationsOf(start: string, integrals: ActiveHamiltonian, request: StateRequest): number[] {
  const { electrons, multiplicity } = request;
  const { length } = integrals.irreps;
  if (start === "determinant") {
    const [alpha, beta] = spinCounts(electrons, multiplicity);
    return integrals.irreps.map((_, orbital) => Number(orbital < alpha) + Number(orbital < beta));
  }
  const occupations = [...start].map(Number);
  const open = occupations.filter((own) => own === 1).length;
  if (occupations.length === length && sum(occupations) === electrons && open >= multiplicity - 1) return occupations;
  throw new ResolventError(
    `method.start puts ${sum(occupations)} electrons in ${occupations.length} orbitals, ${open} of them unpaired. ` +
      `It needs ${electrons} in ${length}, with at least ${multiplicity - 1} unpaired.`,
  );
}

interface StartOptions {
  start?: string;
  dimension: number;
  seed: number;
}

/** `random` makes a state of the network that the orbitals are the sites of. */
export function networkCandidates<State>(
  random: (charge: Charge, options: RandomStateOptions) => State | undefined,
  chain: ElectronChain,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  { start = "random", dimension, seed }: StartOptions,
): Candidate<State>[] {
  let available = [...availableStates(integrals.irreps, request)];
  let likelihoods: number[][];
  if (start === "random") likelihoods = chain.likelihoods(likelyOccupations(integrals, request.electrons));
  else {
    const occupations = occupationsOf(start, integrals, request);
    const irrep = integrals.irreps.reduce((total, own, p) => (occupations[p] === 1 ? total ^ own : total), 0);
    available = available.filter(([own, count]) => own === irrep && count >= request.count);
    if (available.length === 0) {
      throw new ResolventError(
        "The irrep of method.start's configuration does not hold the states that were asked for. " +
          'Give other occupations, or start from "random".',
      );
    }
    likelihoods = chain.sites.map(({ states }, site) =>
      states.map((state) => Number(fermionsOf(state) === occupations[chain.order[site]])),
    );
  }
  return available.map(([irrep, count]) => {
    const charge = chargeOf(request.electrons, request.multiplicity - 1, irrep);
    const roots = Math.min(request.count, count);
    const state = random(charge, {
      dimension: Math.max(dimension, roots),
      roots,
      seed,
      likelihoods,
    })!;
    return candidateOf(state);
  });
}

export function startingCandidates(
  chain: ElectronChain,
  integrals: ActiveHamiltonian,
  request: StateRequest,
  options: StartOptions,
): Candidate[] {
  return networkCandidates((charge, own) => randomState(chain.sites, charge, own), chain, integrals, request, options);
}
