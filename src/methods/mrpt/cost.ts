import { ResolventError } from "../../compute/errors.ts";
import { totalDeterminants } from "../../manybody/determinants/counting.ts";
import { type ActiveSize, activeSpaceCost } from "../casscf/cost.ts";
import type { Cost, Settings, Sizes } from "../method.ts";
import { isUncontracted, type PerturbationOptions } from "./options.ts";

/** The four-virtual integrals are made a part at a time, and the first parts are kept. */
export const FOUR_VIRTUAL_BYTES = { part: 2 ** 26, kept: 2 ** 30 };
const ITERATIONS = 10;

/** Refuses a solver that cannot stand under the method, and options that belong to another solver. */
export function checkSolver({ active }: Settings, options: PerturbationOptions): void {
  const solver = active?.solver.name ?? "fci";
  const allowed = isUncontracted(options) ? ["fci"] : ["fci", "dmrg"];
  if (!allowed.includes(solver)) {
    const method = options.name === "mrlcc2" && isUncontracted(options) ? "Uncontracted mrlcc2" : options.name;
    throw new ResolventError(`${method} needs the solver ${allowed.join(" or ")}, not ${solver}.`);
  }
  const given = Object.entries(options).find(
    ([key, value]) => (["compression", "perturberDimension"].includes(key) && value) || value === "perturbers",
  );
  if (given && solver !== "dmrg")
    throw new ResolventError(`method.${given[0]} is for the solver dmrg, and this job's is ${solver}.`);
}

function uncontractedCost(sizes: Sizes, settings: Settings): Cost {
  const all = { electrons: sizes.electrons - 2 * settings.frozenCore, orbitals: sizes.functions - settings.frozenCore };
  const { bytes, flops } = activeSpaceCost(all, sizes, {
    ...settings,
    active: undefined,
    states: { ...settings.states, count: 1 },
  });
  const advice =
    'Without contraction the theory works among all determinants, as full CI does. Try a smaller basis, frozenCore, or mrlcc2 with "contraction": "mixed".';
  return { bytes, flops: 4 * settings.states.count * flops, advice };
}

/** On top of the reference. */
export function perturbationCost(
  { electrons, orbitals: n }: ActiveSize,
  sizes: Sizes,
  settings: Settings,
  options: PerturbationOptions,
): Cost {
  if (isUncontracted(options)) return uncontractedCost(sizes, settings);
  const { functions, choleskyVectors: vectors, multiplicity, irreps } = sizes;
  const [{ name }, { count }] = [options, settings.states];
  const inactive = Math.max(0, (sizes.electrons - electrons) / 2);
  const [o, v] = [Math.max(0, inactive - settings.frozenCore), Math.max(0, functions - inactive - n)];
  const determinants = settings.active?.solver.name === "dmrg" ? 0 : totalDeterminants(n, electrons, multiplicity);
  const excited = options.name === "caspt2" && options.contraction === "ms-mr" ? count : 1;
  const isIterative = name === "caspt2" || name === "mrlcc2";
  const diagonalises = name === "caspt2" || name === "pc-nevpt2";
  const amplitudes = excited * ((isIterative ? (o * v) ** 2 : 0) + (o + n) * n * v * v + 2 * o * v * n * n);
  const ladder =
    name === "mrlcc2"
      ? {
          bytes: 8 * vectors * v * v + Math.min(8 * v ** 4, FOUR_VIRTUAL_BYTES.kept),
          flops: 2 * v ** 4 * (vectors + ITERATIONS * (o + n) ** 2),
        }
      : { bytes: 0, flops: 0 };
  const uncontracted = name === "mrlcc2" ? v : Number(name === "mixed-nevpt2");
  const parts = [
    {
      bytes: 8 * (2 * vectors * (o + n) * functions + 4 * amplitudes) + ladder.bytes,
      advice: "Freezing the core orbitals with frozenCore helps, as does a smaller basis.",
    },
    {
      bytes: 8 * excited ** 2 * n ** 6 * (diagonalises ? 7 : 3),
      advice: `The densities of ${n} active orbitals take most of it. Choose fewer${diagonalises ? ", or use sc-nevpt2" : ""}.`,
    },
    {
      bytes: 8 * 4 * uncontracted * n * determinants,
      advice: "The semi-internal classes take most of it. Use the solver dmrg, or fewer active orbitals.",
    },
  ];
  const flops =
    2 * vectors * ((o + n) * functions ** 2 + ((o + n) * v) ** 2 / 2) +
    (isIterative ? 1000 * ITERATIONS : 500) * amplitudes +
    ladder.flops +
    0.5 * determinants * n ** 6 * (options.name === "caspt2" && options.multistate !== "none" ? count : 1) +
    (diagonalises ? (100 * (excited * n ** 3) ** 3) / irreps ** 2 : 20 * n ** 8) +
    (uncontracted > 0 ? 100 * v * determinants * n ** 2 * (n ** 2 + uncontracted) : 0);
  const largest = parts.reduce((left, right) => (right.bytes > left.bytes ? right : left));
  return { bytes: parts.reduce((total, { bytes }) => total + bytes, 0), flops: count * flops, advice: largest.advice };
}
