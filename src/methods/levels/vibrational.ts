/** The levels of a force field, by any of the methods that take one. */
import { ResolventError } from "../../compute/errors.ts";
import type { Task } from "../../compute/task.ts";
import { sitePopulations } from "../../manybody/networks/combinations.ts";
import { range } from "../../math/vector.ts";
import { type DmrgOptions, dmrgOptions } from "../dmrg/options.ts";
import { lowestLevels } from "./lowest.ts";
import { searchNearest } from "./nearest.ts";
import type { InverseOptions, LevelOptions } from "./options.ts";
import { Oscillators, type VibrationalModel } from "./oscillators.ts";
import { describeLevels, type LevelProblem, type Search, spectrumOf } from "./problem.ts";
import { parseQuanta } from "./quanta.ts";
import type { SpectrumResult } from "./result.ts";
import { stagedSearch } from "./staged.ts";
import { edgesOf, searchWindows } from "./windows.ts";

export interface VibrationalRequest {
  model: VibrationalModel;
  options: DmrgOptions | LevelOptions;
  count: number;
  irrep?: number;
}

/** From this weight in a mode's highest function on, more functions move a level by about a wavenumber. */
const TOP_WEIGHT = 1e-3;
/** In cm⁻¹. Truncation alone leaves the ground state less far above the true one. */
const BELOW_GROUND = 5;

function nearest(
  oscillators: Oscillators,
  problem: LevelProblem,
  request: VibrationalRequest,
  options: InverseOptions,
  task: Task,
): Promise<Search> {
  const { estimates, model } = oscillators;
  const given = options.shift === undefined ? undefined : options.shift - (options.relative ? 0 : problem.groundEnergy);
  const [start] =
    options.start === undefined
      ? estimates.around(given!, 1, request.irrep)
      : [estimates.of(parseQuanta(options.start, model.functions, "method.start"))];
  if (!start) throw new ResolventError("The oscillator functions make no state of that irrep.");
  const shift = problem.groundEnergy + (given ?? start.excitation);
  return searchNearest(problem, { shift, guesses: [oscillators.harmonicState(start.quanta)] }, options, task);
}

function warnOfHoles({ found }: Search, groundEnergy: number, task: Task): void {
  const tops = found.map(({ state }) => sitePopulations(state).map((weights) => weights[weights.length - 1]));
  const modes = range(0, tops[0]?.length ?? 0).filter((mode) => tops.some((own) => own[mode] > TOP_WEIGHT));
  if (modes.length > 0) {
    const levels = tops.flatMap((own, level) => (own.some((weight) => weight > TOP_WEIGHT) ? [level + 1] : []));
    const list = (name: string, numbers: number[]): string =>
      `${name}${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}`;
    task.note(
      `The highest function of ${list(
        "mode",
        modes.map((mode) => mode + 1),
      )} holds up to ${(100 * Math.max(...tops.flat())).toFixed(1)}% of ${list("level", levels)}. ` +
        "Raise model.functions. If the energy then falls without end, the Taylor potential has a hole.",
    );
  }
  if (found.some(({ energy }) => energy < groundEnergy - BELOW_GROUND))
    task.note(
      "A level lies below the ground state that grew from the harmonic one. The potential has a hole, or the bond dimension is too small.",
    );
}

export async function vibrationalLevels(
  request: VibrationalRequest,
  task: Task,
): Promise<{ spectrum: SpectrumResult; converged: boolean }> {
  const { model, options, count, irrep } = request;
  const oscillators = new Oscillators(model);
  const mpo = await task.stage("Operator", (stage) => oscillators.hamiltonian(stage));
  const { bondDimension, tolerance, seed } = options;
  const plain = options.name === "dmrg" ? options : dmrgOptions.parse({ name: "dmrg", bondDimension, tolerance, seed });
  const lowest =
    options.name === "dmrg"
      ? await task.stage("DMRG", (stage) => lowestLevels(oscillators, { mpo, count, irrep }, plain, stage))
      : undefined;
  const ground =
    lowest && !irrep
      ? lowest
      : await task.stage("Ground state", (stage) =>
          lowestLevels(oscillators, { mpo, count: 1, irrep: 0 }, plain, stage),
        );
  const groundEnergy = ground.found[0].energy;
  const irreps = irrep === undefined ? [...model.group.irreps.keys()] : [irrep];
  const problem = oscillators.problem({ mpo, groundEnergy, irreps }, options);

  let search: Search;
  if (options.name === "dmrg") search = { ...lowest!, found: await describeLevels(problem, lowest!.found, task) };
  else if (options.name === "dmrg-ip") search = await nearest(oscillators, problem, request, options, task);
  else if (options.follow === undefined)
    search = await searchWindows(problem, edgesOf(problem, options), options, task);
  else
    search = await stagedSearch(
      oscillators,
      problem,
      parseQuanta(options.follow, model.functions, "method.follow"),
      options,
      task,
    );
  warnOfHoles(search, groundEnergy, task);
  const { field, functions, group } = model;
  const forceField = {
    frequencies: field.frequencies,
    irreps: model.irreps.map((own) => group.irreps[own]),
    functions,
    constants: field.terms.length,
  };
  return { spectrum: { ...spectrumOf(problem, search), forceField }, converged: search.converged && ground.converged };
}
