/** What a result shows of one Hilbert-space MPS. */
import { exactDimensions, type Graph } from "../../manybody/networks/hilbert/graph.ts";
import { amplitudesOf } from "../../manybody/networks/hilbert/paths.ts";
import { antisymmetricCut, orbitalCut, particleCut } from "../../manybody/networks/hilbert/spectra.ts";
import { type HilbertMps, sizeOfBasis, weightsOf } from "../../manybody/networks/hilbert/state.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { fermionsOf } from "../../manybody/networks/symmetry.ts";
import { binomial } from "../../math/combinatorics.ts";
import { dot, range } from "../../math/vector.ts";
import type { HilbertOptions } from "./options.ts";
import type { HilbertProblem } from "./problem.ts";
import type { HilbertResult, SchmidtSpectra } from "./result.ts";
import type { HilbertStates } from "./solver.ts";

const [LEAST_WEIGHT, MOST_VALUES] = [1e-14, 1000];
/** Elements of the antisymmetric tensor's matrix that are not zero, before symmetry. */
const MOST_ELEMENTS = 1e6;

const shown = (weights: number[]): number[] => weights.filter((own) => own > LEAST_WEIGHT).slice(0, MOST_VALUES);

export function spectraOf(state: HilbertMps, ordinary: Mps): SchmidtSpectra | undefined {
  const { graph } = state;
  const [{ particles, orbitals }, half] = [graph, graph.particles >> 1];
  if (half === 0) return undefined;
  const { constrained, unconstrained, byLastOrbital } = particleCut(state, half);
  const isSmall = binomial(orbitals.length, particles) * binomial(particles, half) <= MOST_ELEMENTS;
  return {
    hilbert: shown(constrained),
    unconstrained: shown(unconstrained),
    ...(isSmall && { antisymmetric: shown(antisymmetricCut(graph, amplitudesOf(state), half)) }),
    fock: shown(weightsOf(orbitalCut(ordinary, ordinary.sites.length >> 1).values())),
    byLastOrbital,
  };
}

/** The reference's electrons lie in the first orbitals of a chain of particles, and in all but the first of one of holes. */
function excitationWeights({ graph, occupied, request }: HilbertProblem, ordinary: Mps, areHoles: boolean): number[] {
  const sites = areHoles ? (graph.particles + 1 - request.multiplicity) / 2 : occupied / 2;
  if (sites === 0) return [1];
  const weights: number[] = [];
  for (const [charge, { data }] of orbitalCut(ordinary, sites)) {
    const level = areHoles ? fermionsOf(charge) : graph.particles - fermionsOf(charge);
    weights[level] = (weights[level] ?? 0) + dot(data, data);
  }
  return Array.from(weights.slice(0, weights.findLastIndex((own) => own > LEAST_WEIGHT) + 1), (own) => own ?? 0);
}

function rangesOf({ particles, orbitals, joins }: Graph, mirror: Graph): HilbertResult["ranges"] {
  const last = orbitals.length - 1;
  const earliest = (allows: Graph["joins"]): number[] => {
    let before = -1;
    return range(0, particles).map(
      (particle) => (before = range(0, last + 1).find((p) => allows(particle, before, p))!),
    );
  };
  const latest = earliest(mirror.joins).reverse();
  return earliest(joins).map((first, particle) => [first + 1, last - latest[particle] + 1]);
}

export function describeHilbert(
  { hilbert, outcome }: HilbertStates,
  target: number,
  { form, manifold }: HilbertOptions,
): HilbertResult {
  const [{ problem, singles, sweeps }, { state: ordinary, discardedWeight }] = [hilbert, outcome.roots[target]];
  const { graph, mirror, left, right } = singles[target];
  const spectra = spectraOf(singles[target], ordinary);
  return {
    form,
    manifold,
    particles: graph.particles,
    ranges: rangesOf(graph, mirror),
    bondDimensions: [...left.slice(1), ...right.slice(1).reverse()].map(sizeOfBasis),
    exactDimensions: exactDimensions(graph),
    discardedWeight,
    sweeps,
    ...(spectra && { spectra }),
    excitationWeights: excitationWeights(problem, ordinary, form === "hole"),
  };
}
