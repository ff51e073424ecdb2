/**
 * E2 = A + B² / C as sums over all determinants (Guo, Li and Chan, J. Chem. Phys. 148, 221104, 2018, eqs. 7 to 13), with
 * A = -Σ v² / x, B = Σ v c / x and C = Σ c² / x. Here c is the coefficient in Ψ0, v that in (H - E) Ψ0, and x = ⟨D|H|D⟩ - E0.
 * The leading determinants are summed exactly. The rest of A and B is sampled from Φ, and the rest of C from Ψ0.
 */
import type { Task } from "../../compute/task.ts";
import { DirectSampler, type Product } from "../../manybody/networks/direct-sampling.ts";
import type { Mps } from "../../manybody/networks/mps.ts";
import { ProductElements } from "../../manybody/networks/product-elements.ts";
import { operatorElementsOf, siteMatricesOf } from "../../manybody/networks/site-matrices.ts";
import { jackknife, sampleToTarget } from "../../math/sampling.ts";
import { range } from "../../math/vector.ts";
import type { SampledValue } from "../stochastic-nevpt2/result.ts";
import { coefficientOf, SlaterCondon } from "./determinants.ts";
import type { PerturbativeOptions } from "./options.ts";
import { type Partition, shiftedHamiltonian } from "./partitioning.ts";
import type { Correction, SampledSums } from "./result.ts";

export type Sampling = Pick<
  PerturbativeOptions,
  "seed" | "targetError" | "maxSamples" | "draws" | "exactDeterminants" | "estimator" | "couplings"
>;

/** The places in a sample. The last is no sum. */
const [A, COMPRESSED_A, B, C, VARIANCE, GAP] = range(0, 6);
/** Determinants between two looks at whether the job was cancelled. */
const STRIDE = { mpo: 2000, determinants: 20 };
/** Determinants whose terms are kept, in case they are drawn again. */
const MOST_REMEMBERED = 500_000;

interface Terms {
  c: number;
  v: number;
  x: number;
}

const keyOf = (states: Uint8Array): string => String.fromCharCode(...states);
const nearerZero = (a: number, b: number): number => (Math.abs(b) < Math.abs(a) ? b : a);

/** One determinant stands apart from the sums, because its x may be zero. Its poles in A and in B² / C cancel. */
function secondOrderOf(a: number, b: number, c: number, apart: Terms): number {
  return a + (2 * b * apart.v * apart.c + apart.x * b ** 2 - apart.v ** 2 * c) / (apart.x * c + apart.c ** 2);
}

/** `steering` is Φ, with or without spin symmetry. The partition is Epstein and Nesbet's. */
export async function sampleSecondOrder(
  { reference, zerothEnergy }: Partition,
  steering: { state: Mps; steps: SampledSums["compression"] },
  options: Sampling,
  task: Task,
): Promise<Pick<Correction, "secondOrder" | "converged" | "sampled">> {
  const [{ chain, integrals, energy }, { draws, couplings, exactDeterminants }] = [reference, options];
  const [matrices, rules] = [siteMatricesOf(reference.state), new SlaterCondon(integrals, chain.order)];
  const [fromReference, fromSteering] = [matrices, siteMatricesOf(steering.state, chain.sites)].map(
    (own) => new DirectSampler(own),
  );
  const { squaredNorm, dimension } = steering.steps.at(-1)!;
  using elements =
    couplings === "mpo" ? new ProductElements(operatorElementsOf(shiftedHamiltonian(reference)), matrices) : undefined;

  const known = new Map<string, Terms>();
  const termsOf = async (products: readonly Product[]): Promise<Terms[]> => {
    if (known.size > MOST_REMEMBERED) known.clear();
    const fresh = products.map(({ states }) => states).filter((states) => !known.has(keyOf(states)));
    for (let done = 0; done < fresh.length; done += STRIDE[couplings]) {
      await task.checkpoint();
      const some = fresh.slice(done, done + STRIDE[couplings]);
      const found = elements?.of(some) ?? some.map((own) => rules.coupling(own, matrices, energy));
      some.forEach((own, k) =>
        known.set(keyOf(own), { c: coefficientOf(matrices, own), v: found[k], x: rules.diagonal(own) - zerothEnergy }),
      );
    }
    return products.map(({ states }) => known.get(keyOf(states))!);
  };

  const leading = new Map(
    [fromReference, fromSteering]
      .flatMap((own) => own.heaviest(exactDeterminants))
      .map((own) => [keyOf(own.states), own]),
  );
  const [apart, ...summed] = (await termsOf([...leading.values()])).sort((a, b) => Math.abs(a.x) - Math.abs(b.x));
  const exact = [0, 0, 0, 0, apart.v ** 2];
  for (const { c, v, x } of summed)
    [-(v * v) / x, -(v * v) / x, (v * c) / x, (c * c) / x, v * v].forEach((term, k) => (exact[k] += term));

  const draw = async (random: () => number): Promise<number[]> => {
    const rest = (sampler: DirectSampler): Product[] =>
      sampler.draw(draws, random).filter(({ states }) => !leading.has(keyOf(states)));
    const [sample, drawn] = [[...exact, apart.x], rest(fromSteering)];
    (await termsOf(drawn)).forEach(({ c, v, x }, k) => {
      const share = (drawn[k].count / draws) * squaredNorm;
      const weight = share / drawn[k].coefficient ** 2;
      sample[A] -= (weight * v * v) / x;
      sample[COMPRESSED_A] -= share / x;
      sample[B] += (weight * v * c) / x;
      sample[VARIANCE] += weight * v * v;
      sample[GAP] = nearerZero(sample[GAP], x);
    });
    for (const { states, count } of rest(fromReference))
      sample[C] += count / draws / (rules.diagonal(states) - zerothEnergy);
    return sample;
  };
  const estimated = (
    samples: readonly number[][],
    of: (means: readonly number[]) => number,
  ): Required<SampledValue> => {
    const { mean, error } = jackknife(samples, of);
    return { value: mean, error };
  };
  const secondOrder = (samples: readonly number[][], estimator: Sampling["estimator"]): Required<SampledValue> =>
    estimated(samples, (means) =>
      secondOrderOf(means[estimator === "exact" ? A : COMPRESSED_A], means[B], means[C], apart),
    );
  const { samples, converged } = await sampleToTarget(
    {
      ...options,
      key: `p-DMRG at ${energy.toFixed(6)}, ${dimension} multiplets, ${draws} draws, ${exactDeterminants} summed`,
      draw,
      estimate(own) {
        const { value, error } = secondOrder(own, options.estimator);
        return { energy: energy + value, error };
      },
    },
    task,
  );
  const whole = (place: number, numerator: number): SampledValue => {
    const { value, error } = estimated(samples, (means) => means[place]);
    return { value: value + numerator / (apart.x || Number.EPSILON), error };
  };
  const estimators = { exact: secondOrder(samples, "exact"), compressed: secondOrder(samples, "compressed") };
  return {
    secondOrder: estimators[options.estimator],
    converged,
    sampled: {
      a: whole(options.estimator === "exact" ? A : COMPRESSED_A, -(apart.v ** 2)),
      b: whole(B, apart.v * apart.c),
      c: whole(C, apart.c ** 2),
      estimators,
      compression: steering.steps,
      variance: whole(VARIANCE, 0),
      summedDeterminants: leading.size,
      drawnDeterminants: samples.length * draws,
      smallestGap: samples.map((own) => own[GAP]).reduce(nearerZero),
    },
  };
}
