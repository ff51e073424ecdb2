/**
 * Where to read the flow. With an approximate 3-RDM the residuals never vanish: they fall to a floor, and the energy then
 * drifts on. The paper stops where a residual ceases to fall. But the 1-CSE's is zero at the start, and may pass a shallow
 * minimum early, so its lowest minimum is taken once the GHV residual says that the descent is over.
 */
import { addScaled, dot } from "../../math/vector.ts";
import type { FlowPoint, StoppingRule } from "./result.ts";

export interface FlowState extends FlowPoint {
  two: Float64Array;
  /** -dE/dλ = Σ R² */
  descent: number;
}

const ERROR_OF = { "1-cse": "contracted", ghv: "ghv" } as const;
/** The flow goes on to this multiple of a minimum's λ before it believes it. */
const CONFIRMATION = 1.15;
/** The descent is over when, at its present rate, doubling λ would add less than this share to the correlation energy. */
const LEVEL_SHARE = 0.01;
/** A GHV residual this many times its least has run away. */
const RUNAWAY = 1.5;
/** The same gain, in hartree, for a flow that has come to rest. */
const AT_REST = 1e-11;

/** The vertex of the parabola through three squared errors, so that the answer does not depend on where steps fall. */
function interpolateMinimum(three: FlowState[], rule: StoppingRule): FlowState {
  const [a, b, c] = three.map(({ lambda }) => lambda);
  const [fa, fb, fc] = three.map((state) => state[ERROR_OF[rule]] ** 2);
  const [left, right] = [(fb - fa) / (b - a), (fc - fb) / (c - b)];
  const x = (a + b) / 2 - (left * (c - a)) / (2 * (right - left));
  const lagrange = (own: number, p: number, q: number): number => ((x - p) * (x - q)) / ((own - p) * (own - q));
  const weights = [lagrange(a, b, c), lagrange(b, a, c), lagrange(c, a, b)];
  const mix = (key: Exclude<keyof FlowState, "two">): number =>
    dot(
      weights,
      three.map((state) => state[key]),
    );
  const two = new Float64Array(three[0].two.length);
  three.forEach((state, index) => addScaled(two, weights[index], state.two));
  return {
    lambda: x,
    energy: mix("energy"),
    contracted: mix("contracted"),
    ghv: mix("ghv"),
    descent: mix("descent"),
    two,
  };
}

export class StoppingRules {
  /** The lowest minimum so far of each rule's error. */
  readonly minima = new Map<StoppingRule, FlowState>();
  private recent: FlowState[] = [];
  private firstEnergy?: number;

  constructor(private readonly rule: StoppingRule) {}

  /** Takes each state in turn, and says what ends the flow there, if anything does. */
  verdict(state: FlowState): StoppingRule | "stationary" | undefined {
    this.firstEnergy ??= state.energy;
    this.recent = [...this.recent.slice(-2), state];
    this.noteMinimum("1-cse");
    this.noteMinimum("ghv");
    if (state.descent * Math.max(1, state.lambda) < AT_REST) return "stationary";
    if (this.rule === "ghv") return this.hasPassed("ghv", state) ? "ghv" : undefined;
    const isLevel = state.descent * state.lambda < LEVEL_SHARE * (this.firstEnergy - state.energy);
    if (this.hasPassed("1-cse", state) && (isLevel || this.hasPassed("ghv", state))) return "1-cse";
    if (state.ghv > RUNAWAY * (this.minima.get("ghv")?.ghv ?? Infinity)) return "ghv";
    return undefined;
  }

  private noteMinimum(rule: StoppingRule): void {
    const error = ERROR_OF[rule];
    const [before, middle, after] = this.recent.map((state) => state[error]);
    if (!(middle < before && middle <= after)) return;
    const minimum = interpolateMinimum(this.recent, rule);
    if (minimum[error] < (this.minima.get(rule)?.[error] ?? Infinity)) this.minima.set(rule, minimum);
  }

  private hasPassed(rule: StoppingRule, state: FlowState): boolean {
    const [minimum, error] = [this.minima.get(rule), ERROR_OF[rule]];
    return minimum !== undefined && state.lambda > CONFIRMATION * minimum.lambda && state[error] > minimum[error];
  }
}
