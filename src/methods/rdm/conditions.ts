/** What every density matrix of a sector obeys: positivity, contraction, and the values of its angular momenta. */
import { spinCounts } from "../../manybody/determinants/counting.ts";
import { type Affine, affine, type AffinePart, affineSum, Problem } from "../../math/semidefinite/problem.ts";
import { type Densities, type PairMatrix, pairNorm } from "./densities.ts";
import { type Channel, channelsOf, couplingsOf, degeneracy, type Level, likeLevels } from "./levels.ts";
import type { Conditions } from "./options.ts";
import { addThreeIndexConditions } from "./three-index.ts";

const squared = (j: number): number => j * (j + 1);

/** Eq. 31, and the number of electrons. */
function addContraction(problem: Problem, { levels, sector, rho, gamma }: Densities): void {
  problem.zero(affineSum([-sector.electrons, ...levels.map(({ size }, a): AffinePart => [size, rho(a, a)])]));
  for (const set of likeLevels(levels)) {
    for (const a of set) {
      for (const c of set.filter((level) => level <= a)) {
        const traced = levels.flatMap((partner, b) =>
          couplingsOf(levels[a], partner).map((coupling): AffinePart => [
            degeneracy(coupling),
            gamma(coupling, a, b, c, b),
          ]),
        );
        problem.zero(affineSum([[(1 - sector.electrons) * levels[a].size, rho(a, c)], ...traced]));
      }
    }
  }
}

/** Eqs. 55 and 56: a one-body operator that destroys the state is a null vector of G. `size` is its element within a shell. */
function addNullVector(
  problem: Problem,
  { levels, g }: Densities,
  channel: Channel | undefined,
  size: (level: Level) => number,
): void {
  if (!channel) return;
  const within = channel.pairs.filter(([c, d]) => levels[c].shell === levels[d].shell);
  for (const [a, b] of channel.pairs) {
    problem.zero(
      affineSum(within.map(([c, d]) => [Math.sqrt(2 * levels[c].l + 1) * size(levels[c]), g(channel, a, b, c, d)])),
    );
  }
}

/** Eqs. 57 to 60: the mean of J², from each level's own j and each pair's. */
function addMeanSquare(problem: Problem, densities: Densities, key: "L" | "S", value: number): void {
  const own = (a: number): number => squared(key === "S" ? 0.5 : densities.levels[a].l);
  const pair: PairMatrix<number> = (coupling, a, b, c, d) =>
    a === c && b === d ? squared(coupling[key]) - own(a) - own(b) : 0;
  problem.zero(
    densities.expectation(-squared(value), (a, c) => (a === c ? own(a) : 0), densities.antisymmetrised(pair)),
  );
}

function addAngularMomenta(problem: Problem, densities: Densities, particleHole: Channel[]): void {
  const { electrons, multiplicity, isHighestWeight, angularMomentum } = densities.sector;
  const even = (L: number, S: number, spin: number): Channel | undefined =>
    particleHole.find((channel) => channel.irrep === 0 && channel.L === L && channel.S === S && channel.spin === spin);
  if (isHighestWeight) {
    // The state is destroyed by S₊, and by the combination of the two number operators that vanishes on it.
    const [alpha, beta] = spinCounts(electrons, multiplicity);
    addNullVector(problem, densities, even(0, 0, -2), () => 1);
    addNullVector(problem, densities, even(0, 0, 0), ({ spin }) => (spin > 0 ? beta : -alpha));
  } else if (multiplicity === 1) addNullVector(problem, densities, even(0, 1, 0), () => 1);
  else addMeanSquare(problem, densities, "S", (multiplicity - 1) / 2);
  if (angularMomentum === 0) addNullVector(problem, densities, even(1, 0, 0), ({ l }) => Math.sqrt(squared(l)));
  else if (angularMomentum) addMeanSquare(problem, densities, "L", angularMomentum);
}

function spinLabel({ S, spin }: Channel, isHighestWeight: boolean): string {
  return isHighestWeight ? `Ms = ${spin / 2}` : S ? "triplet" : "singlet";
}

/** A block's label is its matrix, a space, and its symmetry. `irreps` names the irreps. */
export function buildProblem(densities: Densities, conditions: Conditions, irreps: readonly string[]): Problem {
  const { sector, levels, channels, gamma, q, g } = densities;
  const problem = new Problem();
  problem.variables = densities.count;
  const addBlocks = (name: string, blocks: Channel[], matrix: PairMatrix<Affine>): void => {
    for (const channel of blocks) {
      const element = (row: number, column: number): Affine => {
        const [[a, b], [c, d]] = [channel.pairs[row], channel.pairs[column]];
        const value = matrix(channel, a, b, c, d);
        return name !== "G" && (a === b || c === d) ? affine([1 / (pairNorm(a, b) * pairNorm(c, d)), value]) : value;
      };
      const space =
        sector.angularMomentum === undefined
          ? irreps[channel.irrep]
          : `L = ${channel.L} ${channel.irrep ? "odd" : "even"}`;
      const label = `${name} ${space}, ${spinLabel(channel, sector.isHighestWeight)}`;
      problem.positive(channel.pairs.length, element, { label, weight: degeneracy(channel) });
    }
  };
  const particleHole = channelsOf(levels, "particle-hole");
  addBlocks("P", channels, gamma);
  if (conditions.includes("Q")) addBlocks("Q", channels, q);
  // With one electron Γ vanishes, and only G keeps the occupations from going negative.
  if (conditions.includes("G") || sector.electrons === 1) addBlocks("G", particleHole, g);
  if (conditions.includes("T1")) addThreeIndexConditions(problem, densities, conditions.includes("T2"), irreps);
  addContraction(problem, densities);
  addAngularMomenta(problem, densities, particleHole);
  return problem;
}
