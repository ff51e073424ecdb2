/** The interaction of one state of each monomer, in one basis. */
import { ELECTRONVOLT_PER_HARTREE } from "../../chemistry/units.ts";
import type { Task } from "../../compute/task.ts";
import type { Dimer } from "./dimer.ts";
import { dispersion, type Dispersion } from "./dispersion.ts";
import { buildResponse, coupledModes, type Response, uncoupledModes } from "./erpa.ts";
import type { Monomer } from "./monomer.ts";
import { inductionByOrder } from "./polarisation.ts";
import { FRAGMENT_NAMES, type InteractionTerms } from "./result.ts";
import { saptTerms } from "./sapt-terms.ts";
import { solveMonomer } from "./solve-monomers.ts";

function noteFaults(response: Response, side: number, task: Task): void {
  const { monomer, unstable } = response;
  const subject = `State ${monomer.state} of fragment ${FRAGMENT_NAMES[side]}`;
  const downward = monomer.downward.map(({ energy }) => (energy * ELECTRONVOLT_PER_HARTREE).toFixed(2));
  if (downward.length > 0) {
    task.note(
      `${subject} has downward transitions (${downward.join(", ")} eV). The frequency integral misses a part of their ` +
        "dispersion, the non-Casimir-Polder term, which is reported beside the total and not added to it.",
    );
  }
  if (unstable > 0) {
    task.note(
      `${subject} has ${unstable} unstable response mode${unstable > 1 ? "s" : ""} (ω² ≤ 0), which were left out or ` +
        "uncoupled. Induction and dispersion are less certain for that.",
    );
  }
}

export function responseOf(dimer: Dimer, side: number, monomer: Monomer): Promise<Response> {
  return dimer.calculation.task.stage(`Response of ${FRAGMENT_NAMES[side]}${dimer.suffix}`, (task) =>
    buildResponse(monomer, dimer.hamiltonian.twoElectron, task),
  );
}

export interface Interaction {
  terms: InteractionTerms;
  dispersion: Dispersion;
  /** The Cholesky vectors that dispersion used. */
  vectors: number;
  inductionByOrder?: number[];
}

/** Second-order exchange is left at zero if another basis is to give it. */
export async function interact(dimer: Dimer, responses: Response[]): Promise<Interaction> {
  const { options, suffix, calculation, hamiltonian } = dimer;
  const { task, system } = calculation;
  if (!suffix) responses.forEach((response, side) => noteFaults(response, side, task));
  const withExchange = options.name === "sapt" && !options.exchangeBasis;
  const hasModes = withExchange && options.exchangeDispersion === "coupled";
  const { twoElectron } = hamiltonian;
  const vectors = options.choleskyTrace ? twoElectron.countForTrace(options.choleskyTrace) : twoElectron.count;
  const found = await task.stage(`Dispersion${suffix}`, (stage) =>
    dispersion(responses, { ...options, vectors, hasModes }, stage),
  );
  const own = { dispersion: found.energy, dispersionUncoupled: found.uncoupled };
  if (options.name !== "sapt") return { terms: own, dispersion: found, vectors };

  const { terms, inductions } = await task.stage(`Induction and exchange${suffix}`, (stage) => {
    const forExchange = withExchange && {
      coupling: found.coupling,
      modes: responses.map(hasModes ? coupledModes : uncoupledModes),
    };
    const request = {
      multiplicity: system.multiplicity,
      exchangeInduction: withExchange,
      dispersion: forExchange || undefined,
    };
    return saptTerms(dimer, responses, request, stage);
  });
  const { exchangeDispersion, ...earlier } = terms;
  const orders = found.integral?.byOrder?.length;
  const [a, b] = orders ? responses.map((response, side) => inductionByOrder(response, inductions[side], orders)) : [];
  return {
    terms: { ...earlier, ...own, exchangeDispersion },
    dispersion: found,
    vectors,
    inductionByOrder: a?.map((energy, order) => energy + b[order]),
  };
}

/** Visits the job's pair of states, and then the pair of lowest states if that is another. */
export async function eachStatePair(
  dimer: Dimer,
  visit: (responses: Response[], index: number) => Promise<void>,
): Promise<void> {
  const states = [await solveMonomer(dimer, 0), await solveMonomer(dimer, 1)];
  const responses: Response[] = [];
  for (let index = 0; states.some((own) => own[index]); index++) {
    for (const [side, own] of states.entries())
      if (own[index]) responses[side] = await responseOf(dimer, side, own[index]);
    await visit([...responses], index);
  }
}
