/** Carries the 2-RDM of a closed-shell determinant along the hypervirial flow, until a stopping rule is met. */
import type { ActiveHamiltonian } from "../../chemistry/active-hamiltonian.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { combine, diagonalOf, type Matrix, readMatrix, tabulate, transpose } from "../../math/matrix.ts";
import { dot, norm, range, sum } from "../../math/vector.ts";
import { densitiesOf, flowOf, reduceHamiltonian, type Residuals, residualsOf } from "./equations.ts";
import { euler, fehlberg, type Slope, stiffness } from "./integrators.ts";
import { spectraOf } from "./matrices.ts";
import { type Cumulant, type Densities, reconstruct, type ThreeBodyContraction } from "./reconstruction.ts";
import type { FlowPoint, HypervirialResult, ResidualNorms, StoppingRule } from "./result.ts";
import { type FlowState, StoppingRules } from "./stopping.ts";

export interface FlowOptions {
  stop: StoppingRule;
  integrator: "fehlberg" | "euler";
  cumulant: Cumulant;
  step: number;
  tolerance: number;
  maxLambda: number;
  maxIterations: number;
}

export interface FlowOutcome {
  energy: number;
  /** Of the determinant. */
  firstEnergy: number;
  /** For one spin. */
  density: Matrix;
  findings: Omit<HypervirialResult, "comparison">;
}

/** The longest steps, as multiples of the fastest decay's time. They leave room for its estimate to be low. */
const STABLE_STEP = { euler: 1.7, fehlberg: 2.2 };
const TRACE_POINTS = 150;
/** With fewer, each of the flow's hundreds of thousands of operations ends sooner than a GPU could start it. */
const LEAST_GPU_ORBITALS = 12;

const noThirdElectron: ThreeBodyContraction = (scope, w) => scope.zeros(w.shape);
const pointOf = ({ lambda, energy, contracted, ghv }: FlowPoint): FlowPoint => ({ lambda, energy, contracted, ghv });

/** Each norm is a mean over the elements that spin allows. */
async function measure(scope: Scope, residuals: Residuals): Promise<{ norms: ResidualNorms; descent: number }> {
  const c = await readMatrix(scope, residuals.contracted);
  const [direct, exchange] = [await scope.read(residuals.direct), await scope.read(residuals.exchange)];
  const descent = 4 * (dot(direct, direct) + dot(direct, exchange) + dot(exchange, exchange));
  const norms = {
    oneBodyHypervirial: norm(combine([1, c], [-1, transpose(c)]).data) / c.rows,
    contracted: norm(c.data) / c.rows,
    twoBodyHypervirial: norm(await scope.read(residuals.twoBody)) / c.rows ** 2,
    ghv: Math.sqrt(descent / 6) / c.rows ** 2,
  };
  return { norms, descent };
}

/** The determinant fills the first orbitals. */
export async function followFlow(
  integrals: ActiveHamiltonian,
  electrons: number,
  options: FlowOptions,
  task: Task,
): Promise<FlowOutcome> {
  const n = integrals.irreps.length;
  using owner = task.quiet({ cpuOnly: n < LEAST_GPU_ORBITALS }).scope();
  const hamiltonian = reduceHamiltonian(owner, integrals, electrons);
  const isFilled = (orbital: number): boolean => orbital < electrons / 2;
  const signs = owner.tensor(range(0, n).map((orbital) => (isFilled(orbital) ? 1 : -1)));

  const evaluate = (scope: Scope, two: Float64Array): [Densities, Residuals, ThreeBodyContraction] => {
    const densities = densitiesOf(scope, scope.tensor(two, [n, n, n, n]), electrons);
    const threeBody = electrons > 2 ? reconstruct(scope, densities, signs, options.cumulant) : noThirdElectron;
    return [densities, residualsOf(scope, hamiltonian, densities, threeBody), threeBody];
  };
  const slopeAt: Slope = async (two) => {
    await task.checkpoint();
    using scope = owner.child();
    return await scope.read(flowOf(scope, hamiltonian, ...evaluate(scope, two)));
  };
  const visit = async (lambda: number, two: Float64Array): Promise<[FlowState, Float64Array]> => {
    using scope = owner.child();
    const [densities, residuals, threeBody] = evaluate(scope, two);
    const slope = await scope.read(flowOf(scope, hamiltonian, densities, residuals, threeBody));
    const energy = integrals.constant + (await scope.scalar(residuals.energy));
    const { norms, descent } = await measure(scope, residuals);
    return [{ lambda, two, energy, descent, ...norms }, slope];
  };

  const start = tabulate(n * n, n * n, (ij, ml) =>
    ij === ml && isFilled(Math.floor(ij / n)) && isFilled(ij % n) ? 1 : 0,
  );
  let [state, slope] = await visit(0, start.data);
  const longest = STABLE_STEP[options.integrator] / (await stiffness(slopeAt, state.two, slope));
  if (options.integrator === "euler" && options.step > longest)
    task.note(`Euler's method is unstable here with a step of ${options.step}, so ${longest.toPrecision(2)} was used.`);
  // The paper's 2-RDM, to which its tolerance refers, is half of Γ.
  const advance =
    options.integrator === "euler"
      ? euler(Math.min(options.step, longest))
      : fehlberg(slopeAt, options.step, longest, 2 * options.tolerance);

  const rules = new StoppingRules(options.stop);
  const trace = [pointOf(state)];
  let verdict = rules.verdict(state);
  while (!verdict && state.lambda < options.maxLambda && trace.length <= options.maxIterations) {
    const step = await advance(state.two, slope);
    const next = step && (await visit(state.lambda + step.length, step.x));
    if (!next || !Number.isFinite(next[0].descent)) break;
    [state, slope] = next;
    trace.push(pointOf(state));
    verdict = rules.verdict(state);
    await task.iteration({ iteration: trace.length - 1, energy: state.energy, residual: state.ghv, tolerance: 0 });
  }

  const end = (verdict !== "stationary" && rules.minima.get(verdict ?? options.stop)) || state;
  const [densities, residuals] = evaluate(owner, end.two);
  const { norms } = await measure(owner, residuals);
  const density = await readMatrix(owner, densities.one);
  const stride = Math.ceil(trace.length / TRACE_POINTS);
  return {
    energy: end.energy,
    firstEnergy: trace[0].energy,
    density,
    findings: {
      stoppedBy: verdict ?? "none",
      lambda: end.lambda,
      stops: [...rules.minima].map(([rule, minimum]) => ({ rule, ...pointOf(minimum) })),
      steps: trace.length - 1,
      trace: trace.filter((_, index) => index % stride === 0 || index === trace.length - 1),
      residuals: norms,
      traceError: (2 * sum(diagonalOf(density)) - electrons) * (electrons - 1),
      spectra: await spectraOf(owner, densities, hamiltonian.delta),
    },
  };
}
