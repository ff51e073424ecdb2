import { densityOf } from "../../chemistry/fock.ts";
import { NO_SYMMETRY } from "../../chemistry/symmetry/point-group.ts";
import type { Task } from "../../compute/task.ts";
import { combine, diagonalOf, inBasis, joinColumns, type Matrix, multiply, rowOf } from "../../math/matrix.ts";
import { norm, range, sum } from "../../math/vector.ts";
import type { Calculation, MethodOutput, OrbitalSetOutput } from "../method.ts";
import { correct } from "./corrections.ts";
import { type Dimer, openDimer } from "./dimer.ts";
import type { Response } from "./erpa.ts";
import { eachStatePair, interact, type Interaction } from "./interaction.ts";
import { type Monomer, weightedOrbitals } from "./monomer.ts";
import type { InteractionOptions } from "./options.ts";
import { mapRotation, pairEnergies } from "./pair-energies.ts";
import { dispersionCoefficients, nonCasimirPolder, polarisabilities, separationOf } from "./polarisation.ts";
import { FRAGMENT_NAMES, type InteractionState, termsOf } from "./result.ts";

/** What is found once for a monomer's state, whatever its partner's. */
interface Described {
  monomer: Monomer;
  rotation: Matrix;
  polarisabilities: Matrix[];
  set: OrbitalSetOutput;
}

async function describeMonomer(dimer: Dimer, side: number, response: Response, task: Task): Promise<Described> {
  const { monomer } = response;
  const { orbitals, occupations, inactive, occupied, isDeterminant, state } = monomer;
  const rotation = await mapRotation(dimer, monomer, task);
  const held = isDeterminant ? (["occupied", "occupied"] as const) : (["inactive", "active"] as const);
  const set = {
    title: `Orbitals of ${FRAGMENT_NAMES[side]}${dimer.fragments[side].states.count > 1 ? `, state ${state}` : ""}`,
    coefficients: multiply(orbitals.coefficients, rotation),
    irreps: orbitals.irreps.map((irrep) => (dimer.options.localize ? 0 : irrep)),
    energies: diagonalOf(inBasis(monomer.fock, rotation)),
    occupations,
    roles: orbitals.irreps.map((_, p) => (p < occupied ? held[p < inactive ? 0 : 1] : "virtual")),
  };
  return { monomer, rotation, set, polarisabilities: await polarisabilities(dimer, response, task) };
}

/** `described` grows by the monomers that are new, and becomes the result's orbital sets. */
async function analyse(
  dimer: Dimer,
  responses: Response[],
  { terms, dispersion, vectors, inductionByOrder }: Interaction,
  described: Described[],
  task: Task,
): Promise<Omit<InteractionState, "energy">> {
  const own: Described[] = [];
  for (const [side, response] of responses.entries()) {
    own[side] =
      described.find(({ monomer }) => monomer === response.monomer) ??
      (await describeMonomer(dimer, side, response, task));
    if (!described.includes(own[side])) described.push(own[side]);
  }
  const beyond = await nonCasimirPolder(responses, task);
  return {
    terms,
    monomers: responses.map((response, side) => ({
      state: response.monomer.state,
      energy: response.monomer.energy,
      orbitalSet: described.indexOf(own[side]) + 1,
      modes: response.basis.length,
      polarizability: range(0, 3).map((row) => Array.from(rowOf(own[side].polarisabilities[0], row))),
      downward: response.monomer.downward.map(({ energy }) => energy),
      unstable: response.unstable,
    })),
    ...dispersionCoefficients(
      own.map((each) => each.polarisabilities),
      separationOf(dimer),
    ),
    pairEnergies: pairEnergies(
      responses,
      own.map(({ rotation }) => rotation),
      dispersion.amplitudes,
      vectors,
    ),
    route: dispersion.route,
    ...(dispersion.integral && { integral: dispersion.integral }),
    ...(inductionByOrder && { inductionByOrder }),
    ...(beyond !== undefined && { nonCasimirPolder: beyond }),
  };
}

export async function runInteraction(calculation: Calculation, options: InteractionOptions): Promise<MethodOutput> {
  const { task, system } = calculation;
  const dimer = await openDimer(calculation, options);
  const described: Described[] = [];
  const states: Omit<InteractionState, "energy">[] = [];
  let [converged, withinActive] = [true, 0];
  await eachStatePair(dimer, async (responses, index) => {
    const found = await interact(dimer, responses);
    states.push(
      await task.stage("Maps and polarisabilities", (stage) => analyse(dimer, responses, found, described, stage)),
    );
    converged &&= found.dispersion.converged && responses.every(({ monomer }) => monomer.converged);
    if (index === 0) withinActive = found.dispersion.withinActive;
  });
  const monomers = described.slice(0, 2).map(({ monomer }) => monomer);
  const { converged: isCorrected, ...corrections } =
    options.name === "sapt"
      ? await correct(
          dimer,
          options,
          monomers,
          states.map(({ terms }) => terms),
          withinActive,
        )
      : { converged: true };

  const [target, ground] = states.map((state) => ({
    energy: sum(termsOf(state).map(([, energy]) => energy)),
    ...state,
  }));
  const spin = (system.multiplicity - 1) / 2;
  return {
    converged: converged && isCorrected,
    group: options.localize ? NO_SYMMETRY : dimer.symmetry.group,
    states: [
      {
        energy: target.energy,
        irrep: options.localize ? 0 : monomers[0].irrep ^ monomers[1].irrep,
        spinSquared: spin * (spin + 1),
        density: combine([2, densityOf(joinColumns(monomers.map(weightedOrbitals)))]),
      },
    ],
    terms: target.terms,
    interaction: { ...target, separation: norm(separationOf(dimer)), ...(ground && { ground }), ...corrections },
    orbitals: described.map(({ set }) => set),
  };
}
