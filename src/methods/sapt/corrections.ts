/** What SAPT borrows from other calculations: δ (eqs. 33 and 34), scaled exchange (eqs. 35 and 36) and CAS+DISP. */
import { Scope } from "../../compute/scope.ts";
import { type Dimer, inOtherBasis } from "./dimer.ts";
import { eachStatePair, interact, responseOf } from "./interaction.ts";
import type { Monomer } from "./monomer.ts";
import type { SaptOptions } from "./options.ts";
import type { InteractionResult, InteractionTerms } from "./result.ts";
import { saptTerms } from "./sapt-terms.ts";
import { determinantMonomer } from "./solve-monomers.ts";
import { counterpoiseCasscf, counterpoiseHartreeFock, highSpin } from "./supermolecular.ts";

const ratio = (numerator = 0, denominator = 0): number => (denominator === 0 ? 1 : numerator / denominator);

/** Fills in second-order exchange from a smaller basis, scaled as the term that it belongs to changes. */
async function scaleExchange(
  dimer: Dimer,
  options: SaptOptions,
  name: string,
  states: InteractionTerms[],
): Promise<boolean> {
  using scope = new Scope();
  const own = {
    ...options,
    exchangeBasis: undefined,
    choleskyTrace: undefined,
    order: undefined,
    route: "auto" as const,
  };
  const small = await inOtherBasis({ ...dimer, options: own }, name, scope);
  let converged = true;
  await eachStatePair(small, async (responses, index) => {
    const [{ terms }, large] = [await interact(small, responses), states[index]];
    large.exchangeInduction = (terms.exchangeInduction ?? 0) * ratio(large.induction, terms.induction);
    large.exchangeDispersion = (terms.exchangeDispersion ?? 0) * ratio(large.dispersion, terms.dispersion);
    converged &&= responses.every(({ monomer }) => monomer.converged);
  });
  return converged;
}

/** The four terms that Hartree-Fock holds, for its own monomers. */
async function hartreeFockTerms(dimer: Dimer, determinants: Monomer[]): Promise<Partial<InteractionTerms>> {
  const own = { ...dimer, suffix: " for δ" };
  const responses = [await responseOf(own, 0, determinants[0]), await responseOf(own, 1, determinants[1])];
  const request = { multiplicity: highSpin(dimer), exchangeInduction: true };
  return (await dimer.calculation.task.stage("Terms for δ", (task) => saptTerms(dimer, responses, request, task)))
    .terms;
}

/** Completes the terms of the job's state, and of the ground state if that follows it. */
export async function correct(
  dimer: Dimer,
  options: SaptOptions,
  monomers: Monomer[],
  states: InteractionTerms[],
  withinActive: number,
): Promise<Pick<InteractionResult, "supermolecular"> & { converged: boolean }> {
  const { task, system } = dimer.calculation;
  const [target] = states;
  const ground = states[states.length - 1];
  const supermolecular: InteractionResult["supermolecular"] = {};
  let converged = !options.exchangeBasis || (await scaleExchange(dimer, options, options.exchangeBasis, states));

  const isHighSpin = system.multiplicity === highSpin(dimer);
  if (options.delta && !isHighSpin)
    task.note("One determinant cannot couple the fragments' spins in this way, so δ was left out.");
  if (isHighSpin && (options.delta || options.supermolecular)) {
    const isDeterminant = monomers.map((monomer) => monomer.isDeterminant);
    const determinants = [...monomers];
    for (const side of [0, 1]) if (!isDeterminant[side]) determinants[side] = await determinantMonomer(dimer, side);
    const total = await counterpoiseHartreeFock(dimer, determinants);
    supermolecular.hartreeFock = total.energy;
    converged &&= total.converged;
    if (options.delta) {
      const isAtHand = isDeterminant.every(Boolean) && !options.exchangeBasis;
      const {
        electrostatics = 0,
        exchange = 0,
        induction = 0,
        exchangeInduction = 0,
      } = isAtHand ? target : await hartreeFockTerms(dimer, determinants);
      const delta = total.energy - (electrostatics + exchange + induction + exchangeInduction);
      for (const terms of states) terms.delta = delta * ratio(terms.induction, ground.induction);
    }
  }

  if (options.supermolecular) {
    const isPlain = isHighSpin && monomers.every(({ isDeterminant }) => isDeterminant);
    const casscf = isPlain ? undefined : await counterpoiseCasscf(dimer, monomers);
    converged &&= casscf?.converged ?? true;
    const twice = options.subtractActiveDispersion ? withinActive : 0;
    const reference = casscf?.energy ?? supermolecular.hartreeFock ?? 0;
    const casDisp = reference + target.dispersion + (target.exchangeDispersion ?? 0) - twice;
    Object.assign(supermolecular, { casscf: reference, casDisp, activeDispersion: withinActive });
  }
  return { converged, ...(Object.keys(supermolecular).length > 0 && { supermolecular }) };
}
