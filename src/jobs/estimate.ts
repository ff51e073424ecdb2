/** What a job will need, known before any integral is computed. */
import { type Basis, shellSize } from "../chemistry/basis/basis.ts";
import { distance } from "../chemistry/geometry.ts";
import { cpu } from "../compute/cpu/runtime.ts";
import { formatBytes, ResolventError } from "../compute/errors.ts";
import { pairCount } from "../math/combinatorics.ts";
import { multiply, zeros } from "../math/matrix.ts";
import type { Cost, Method, Sizes } from "../methods/method.ts";
import { spinorCost } from "../methods/relativity/cost.ts";
import { costInSolvent } from "../methods/solvent/options.ts";
import type { CompleteJob } from "./schema.ts";
import { type PreparedSystem, usesSpinors } from "./system.ts";

/** The pairs of functions that overlap enough to be kept, judged by each shell's most diffuse exponent. */
function significantPairs({ shells, size }: Basis, threshold: number): number {
  const reach = -Math.log(threshold) + 2;
  const exponents = shells.map((shell) => Math.min(...shell.exponents));
  let ordered = 0;
  shells.forEach((a, i) =>
    shells.forEach((b, j) => {
      const decay = (distance(a.center, b.center) ** 2 * exponents[i] * exponents[j]) / (exponents[i] + exponents[j]);
      if (decay < reach) ordered += shellSize(a) * shellSize(b);
    }),
  );
  return (ordered + size) / 2;
}

export function estimateCost(system: PreparedSystem, job: CompleteJob, method: Method): Cost {
  const { basis, electrons, multiplicity, symmetry } = system;
  const pairs = system.source.integrals ? pairCount(basis.size) : significantPairs(basis, job.cholesky);
  // Measured on organic molecules: each decade of accuracy costs a little more than the last.
  const perFunction = 0.8 * (-Math.log10(job.cholesky)) ** 1.4;
  const choleskyVectors = Math.ceil(Math.min(pairs, perFunction * basis.size));
  const sizes: Sizes = {
    functions: basis.size,
    choleskyVectors,
    electrons,
    multiplicity,
    irreps: symmetry.group.irreps.length,
    atoms: symmetry.atoms,
  };
  const integralBytes = 8 * pairs * choleskyVectors;
  const inVacuum = usesSpinors(job, system.source) ? spinorCost(sizes, job) : method.estimate(sizes, job);
  const own = job.solvent ? costInSolvent(inVacuum, sizes, job.solvent, job.states.count) : inVacuum;
  const integralAdvice =
    `Its ${basis.size} basis functions need ${formatBytes(integralBytes)} for the integrals alone. ` +
    `Try a smaller basis${job.cholesky < 1e-4 ? ', or a larger "cholesky" threshold such as 1e-4' : ""}.`;
  return {
    bytes: integralBytes + Math.max(own.bytes, 8 * 500 * pairs),
    flops: pairs * choleskyVectors * (choleskyVectors + 3000) + own.flops,
    advice: integralBytes > own.bytes || !own.advice ? integralAdvice : own.advice,
  };
}

/** The share of the matrix product's speed that a whole job reaches, and the time that the smallest takes. */
const EFFICIENCY = 0.5;
const OVERHEAD_SECONDS = 0.1;
/** The first products run before the kernel is optimised, and while the page is still loading. */
const FIRST_PROBE_MILLISECONDS = 250;
let flopsPerSecond = 0;

/** A rough time on this machine's CPU, from the best speed that it has shown so far. */
export function estimateSeconds({ flops }: Cost): number {
  const rate = (): number => {
    const [matrix, start] = [zeros(400), performance.now()];
    multiply(matrix, matrix);
    return (2000 * 400 ** 3) / (performance.now() - start);
  };
  const end = performance.now() + (flopsPerSecond === 0 ? FIRST_PROBE_MILLISECONDS : 0);
  do flopsPerSecond = Math.max(flopsPerSecond, rate());
  while (performance.now() < end);
  return OVERHEAD_SECONDS + flops / (EFFICIENCY * flopsPerSecond);
}

/** Throws if `cost` does not fit in the heap beside `bytesInUse`. */
export function requireMemory({ bytes, advice }: Cost, bytesInUse = 0): void {
  const { capacity } = cpu().heap;
  if (bytes + bytesInUse < 0.97 * capacity) return;
  if (!Number.isFinite(bytes)) throw new ResolventError(`This job is too large for memory. ${advice}`);
  throw new ResolventError(
    `This job needs about ${formatBytes(bytes + bytesInUse)} of memory, and the limit is ${formatBytes(capacity)}. ${advice}`,
  );
}
