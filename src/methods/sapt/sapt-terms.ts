/** The SAPT terms other than dispersion, for one state of each monomer. */
import type { Task } from "../../compute/task.ts";
import { combine, diagonalMatrix, type Matrix, multiply, transpose, transposeTimes } from "../../math/matrix.ts";
import { sum } from "../../math/vector.ts";
import type { Dimer } from "./dimer.ts";
import { modeAmplitudes } from "./dispersion.ts";
import { coupledModes, type Response, toPairs } from "./erpa.ts";
import { type Amplitudes, Exchange } from "./exchange.ts";
import type { Modes } from "./modes.ts";
import { electrostatics, induction, type Induction } from "./polarisation.ts";

export interface SaptRequest {
  /** The dimer's, which says how the monomers' spins couple. */
  multiplicity: number;
  exchangeInduction: boolean;
  /** For exchange-dispersion: the coupling between the zeroth-order modes, and the modes to use. */
  dispersion?: { coupling: Matrix; modes: Modes[] };
}

export interface SaptTerms {
  electrostatics: number;
  exchange: number;
  induction: number;
  inductionUncoupled: number;
  exchangeInduction: number;
  exchangeDispersion: number;
}

const DIRECTIONS = ["up", "down"] as const;

/** The k of an operator K = Σ k_pq E_pq for each column of x and y, over the pairs. */
function operatorOf(response: Response, { x, y }: Pick<Modes, "x" | "y">, direction: "up" | "down"): Matrix {
  return combine(
    [0.5, toPairs(response, "imaginary", x)],
    [direction === "up" ? 0.5 : -0.5, toPairs(response, "real", y)],
  );
}

/**
 * One monomer's polarised wave function. A determinant's is its coupled Hartree-Fock orbital rotation, as in SAPT0; a
 * multiconfigurational state's is the sum over its ERPA modes, as in SAPT(MC).
 */
function inducedFunction(response: Response, side: number, { field, solution }: Induction): Amplitudes[] {
  const y = combine([-1, solution]);
  let x = y;
  if (!response.monomer.isDeterminant) {
    const modes = coupledModes(response);
    const weights = transposeTimes(modes.y, field);
    x = multiply(modes.x, { ...weights, data: weights.data.map((w, mode) => -w / modes.frequencies[mode]) });
  }
  return DIRECTIONS.map((direction) => ({
    directions: side === 0 ? [direction] : [undefined, direction],
    values: () => operatorOf(response, { x, y }, direction),
  }));
}

function dispersionFunction([a, b]: Response[], modes: Modes[], amplitudes: Matrix): Amplitudes[] {
  const right = DIRECTIONS.map((direction) => transpose(operatorOf(b, modes[1], direction)));
  return DIRECTIONS.flatMap((first) => {
    const left = multiply(operatorOf(a, modes[0], first), combine([0.25, amplitudes]));
    return DIRECTIONS.map((second, index) => ({
      directions: [first, second],
      values: () => multiply(left, right[index]),
    }));
  });
}

/** A second-order exchange term is ⟨0| (V - ⟨V⟩)(P - ⟨P⟩) |Ψ₁⟩. Those that were not asked for are zero. */
export async function saptTerms(
  dimer: Dimer,
  responses: Response[],
  request: SaptRequest,
  task: Task,
): Promise<{ terms: SaptTerms; inductions: Induction[] }> {
  const monomers = responses.map(({ monomer }) => monomer);
  const first = await electrostatics(dimer, monomers);
  const inductions: Induction[] = [];
  for (const [side, response] of responses.entries())
    inductions.push(await induction(response, first.potentials[1 - side], task));
  const induced = request.exchangeInduction
    ? responses.flatMap((own, side) => inducedFunction(own, side, inductions[side]))
    : [];
  const inductionEnergy = sum(inductions.map(({ energy }) => energy));

  const { dispersion } = request;
  const found = dispersion && modeAmplitudes(dispersion.coupling, dispersion.modes);
  const dispersed = dispersion && found ? dispersionFunction(responses, dispersion.modes, found.amplitudes) : [];
  using exchange = new Exchange(dimer, monomers, first, request.multiplicity);
  const unperturbed = { directions: [], values: (): Matrix => diagonalMatrix([1]) };
  const elements = await exchange.elements([[unperturbed], induced, dispersed], task);
  const terms = {
    electrostatics: first.energy,
    exchange: elements[0],
    induction: inductionEnergy,
    inductionUncoupled: sum(inductions.map(({ uncoupled }) => uncoupled)),
    exchangeInduction: request.exchangeInduction ? elements[1] - exchange.overlap * inductionEnergy : 0,
    exchangeDispersion: elements[2] - exchange.overlap * (found?.energy ?? 0),
  };
  return { terms, inductions };
}
