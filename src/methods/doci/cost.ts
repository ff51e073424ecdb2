/** What the methods of seniority zero need, and the jobs that they cannot take. */
import { ResolventError } from "../../compute/errors.ts";
import { subspaceCapacity } from "../../manybody/determinants/memory.ts";
import { binomial } from "../../math/combinatorics.ts";
import { sum } from "../../math/vector.ts";
import { activeSpaceCost } from "../casscf/cost.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import { scfCost } from "../scf/index.ts";
import type { BoundOptions, DociOptions } from "./options.ts";
import type { Conditions } from "./result.ts";

export interface PairedSize {
  electrons: number;
  orbitals: number;
}

const SOLVES_PER_STATE = 4;
const MOST_SCHUR_VARIABLES = 10_000;
/** Bytes for one element of a block, over the problem's statement and the solver's arrays. */
const ELEMENT_BYTES = 600;

function exactCost({ electrons, orbitals }: PairedSize, roots: number): Cost {
  const determinants = binomial(orbitals, electrons / 2);
  const amplitudes = binomial(orbitals, electrons / 2 - 1) * orbitals;
  return {
    bytes:
      determinants * (8 * (2 * subspaceCapacity(determinants, roots) + 2 * roots + 2) + electrons) + 4 * amplitudes,
    flops: 20 * roots * amplitudes * (2 * orbitals + 100),
    advice:
      `${electrons / 2} pairs in ${orbitals} orbitals make ${determinants.toPrecision(2)} determinants. Freeze the core, ` +
      'choose an active space with "active", or bound the energy with v2rdm-doci in canonical orbitals.',
  };
}

function programSize(n: number, conditions: Conditions): { variables: number; elements: number } {
  const [two, three, four] = [2, 3, 4].map((sites) => binomial(n, sites));
  if (conditions === "4-POS") return { variables: n * n + 4 * three + 10 * four, elements: 24 * n ** 4 };
  if (conditions === "3-POS") return { variables: n * n + 4 * three, elements: 10 * n ** 3 + 20 * three };
  return {
    variables: n * n,
    elements: 6 * two + 3 * n * n + (conditions.includes("T2") ? 7 : conditions.includes("T1") ? 1.2 : 0) * n ** 3,
  };
}

export function algorithmFor(
  orbitals: number,
  { algorithm, conditions }: BoundOptions,
): "interior-point" | "boundary-point" {
  if (algorithm !== "auto") return algorithm;
  return conditions === "4-POS" || programSize(orbitals, conditions).variables <= MOST_SCHUR_VARIABLES
    ? "interior-point"
    : "boundary-point";
}

function boundCost({ orbitals }: PairedSize, options: BoundOptions, count: number): Cost {
  const { conditions, lambdaPoints } = options;
  const { variables, elements } = programSize(orbitals, conditions);
  const solves = 1 + (count > 1 ? SOLVES_PER_STATE * count : 0) + lambdaPoints;
  const schur = algorithmFor(orbitals, options) === "interior-point" ? variables : 0;
  return {
    bytes: 8 * schur ** 2 + ELEMENT_BYTES * elements,
    flops: solves * (8 * schur ** 3 + 5000 * schur ** 2 + (schur > 0 ? 1e3 : 2e5) * orbitals * elements),
    advice: `${conditions} in ${orbitals} orbitals has ${variables.toLocaleString("en-US")} unknowns. Choose weaker conditions, or fewer orbitals with "active".`,
  };
}

function check(
  { electrons, orbitals }: PairedSize,
  { multiplicity }: Sizes,
  { states }: Settings,
  options: DociOptions | BoundOptions,
): void {
  if (multiplicity !== 1)
    throw new ResolventError(
      `DOCI pairs every electron, so it needs a singlet; the multiplicity is ${multiplicity}. Use casscf or v2rdm.`,
    );
  const determinants = binomial(orbitals, electrons / 2);
  if (electrons > 0 && states.count > determinants)
    throw new ResolventError(
      `${electrons} electrons in ${orbitals} orbitals have ${determinants} paired states, but states.count is ${states.count}.`,
    );
  if (options.name === "doci") return;
  const { lambdaFrom = -Infinity, lambdaTo = Infinity, lambdaPoints } = options;
  if ((states.count > 1 || lambdaPoints > 0) && options.conditions !== "4-POS") {
    throw new ResolventError(
      `Excited states and f(λ) come from ⟨(H - λ)²⟩, which involves four pairs at once. Set method.conditions to "4-POS"; it is "${options.conditions}".`,
    );
  }
  if ((states.count > 1 || lambdaPoints > 0) && options.algorithm === "boundary-point")
    throw new ResolventError(
      'The zeros of f(λ) need more digits than the boundary point gives. Set method.algorithm to "auto".',
    );
  if (lambdaFrom >= lambdaTo) throw new ResolventError("method.lambdaFrom must lie below method.lambdaTo.");
}

/** It throws if the job cannot be run at any cost. */
export function pairingCost(
  size: PairedSize,
  sizes: Sizes,
  settings: Settings,
  options: DociOptions | BoundOptions,
): Cost {
  check(size, sizes, settings, options);
  const { count } = settings.states;
  const parts = [scfCost(sizes), options.name === "doci" ? exactCost(size, count) : boundCost(size, options, count)];
  const integrals = 12 * sizes.choleskyVectors * size.orbitals ** 2;
  parts.push({ bytes: integrals, flops: 0, advice: 'Choose fewer orbitals with "active".' });
  if (options.orbitals === "optimized") {
    const { bytes, flops, advice } = exactCost(size, count);
    const rotations = 4 * sizes.choleskyVectors * size.orbitals ** 4 + 1e8;
    parts.push({ bytes: 3 * bytes + 24 * size.orbitals ** 4, flops: 100 * flops + 1000 * rotations, advice });
  } else if (options.orbitals !== "canonical") {
    const exact = activeSpaceCost(size, sizes, { ...settings, states: { ...settings.states, count: 1 } });
    parts.push({ ...exact, advice: `These orbitals come from full CI. ${exact.advice}` });
  }
  const largest = parts.reduce((most, part) => (part.bytes <= most.bytes ? most : part));
  return { ...largest, flops: sum(parts.map(({ flops }) => flops)) };
}
