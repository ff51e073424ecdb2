/**
 * The external part of the second order by diagrams (Miyajima, Watanabe and Nakano, appendix). A diagram is two vertices
 * joined by inner lines, of which at least one is a core or a virtual spinor. Listing them gives the appendix's terms O, S,
 * D and T, which have no, one, two and three quasiparticles on their open lines. No coinciding labels are left out: the
 * terms that break Pauli's principle cancel among diagrams with the same denominator.
 */
import { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { combinations } from "../../manybody/spinors/space.ts";
import { range } from "../../math/vector.ts";
import { inPicture, type Remnant, remnantFactors, screenedRemnants } from "./coupling-coefficients.ts";
import { energyOf, type PerturberKind, type SecondOrderProblem, type Sums, zerothOrder } from "./sums.ts";
import { type InnerLines, normalOrdered, type Picture, Vertex } from "./vertices.ts";

const NUMBERS_PER_BATCH = 2 ** 18;

const INNER_LINES: InnerLines[] = range(0, 3).flatMap((virtual) =>
  range(virtual > 0 ? 0 : 1, 3).flatMap((core) => range(0, 3).map((active) => ({ virtual, core, active }))),
);

interface Diagram {
  kind: PerturberKind;
  bra: Vertex;
  ket: Vertex;
  /** For each state, the energy of every label of the inner lines. */
  innerCosts: Float64Array[];
}

interface States {
  vectors: readonly Float64Array[];
  /** What it costs to excite each spinor from the vacuum. */
  levels: Float64Array[];
  zeroth: number[];
}

/** [created, removed, part, label] */
function vertexTensor(work: Scope, vertex: Vertex, created: number[][], removed: number[][]): Tensor {
  const rows = created.flatMap((own) => removed.map((other) => vertex.elements(own, other)));
  const tensor = work.empty([created.length, removed.length, 2, rows[0].length / 2]);
  const { data } = tensor;
  rows.forEach((row, k) => data.set(row, k * row.length));
  return tensor;
}

/** Between the vertices lie the remnant, the inner lines, and the open lines that pass either vertex. */
async function addDiagram(
  sums: Sums,
  { kind, bra, ket, innerCosts }: Diagram,
  remnant: Remnant,
  { vectors, levels, zeroth }: States,
  task: Task,
): Promise<void> {
  using scope = new Scope();
  const bras = remnantFactors(scope, remnant, vectors, bra.removes, 1);
  const kets = remnantFactors(scope, remnant, vectors, ket.removes, (-1) ** (bra.creates * ket.creates));
  const ketVertex = vertexTensor(scope, ket, bras.passing, kets.removed);
  const gaps = levels.map((own, state) => zeroth[state] - energyOf(remnant.left, own));
  const width = bras.passing.length * innerCosts[0].length;
  const step = Math.ceil(NUMBERS_PER_BATCH / (vectors.length * width));
  for (let start = 0; start < kets.passing.length; start += step) {
    await task.checkpoint();
    using work = new Scope();
    const passing = kets.passing.slice(start, start + step);
    const costs = innerCosts.map((inner, state) => {
      const all = new Float64Array(passing.length * width);
      let to = 0;
      for (const own of passing) {
        for (const other of bras.passing) {
          const open = energyOf(own, levels[state]) + energyOf(other, levels[state]);
          for (let k = 0; k < inner.length; k++) all[to++] = open + inner[k];
        }
      }
      return all;
    });
    const shape = [vectors.length, 2, passing.length * width];
    const right = work.einsum("saueb,webx->sauwx", kets.values.slice(2, start, start + passing.length), ketVertex);
    const left = work.einsum("saweb,uebx->sauwx", bras.values, vertexTensor(work, bra, passing, bras.removed));
    sums.add(kind, right.reshape(shape), gaps, costs, left.reshape(shape));
  }
}

export async function addExternalPart(
  sums: Sums,
  problem: SecondOrderProblem,
  picture: Picture,
  screening: number,
  task: Task,
): Promise<void> {
  const { core, spinors } = problem.space;
  const filled = picture === "particles" ? core : spinors;
  const hamiltonian = normalOrdered(problem.hamiltonian, filled);
  const quasiparticles = inPicture(problem, picture);
  const levels = problem.levels.map((own) => own.map((level, p) => (p < filled ? -level : level)));
  const states = { vectors: quasiparticles.vectors, levels, zeroth: zerothOrder({ ...quasiparticles, levels }) };
  const remnants = range(0, 4).map((rank) => screenedRemnants(quasiparticles, rank, screening));

  for (const [index, lines] of INNER_LINES.entries()) {
    await task.fraction(index / INNER_LINES.length);
    if (lines.active + (picture === "particles" ? lines.virtual : lines.core) > 2) continue;
    const labels = [
      combinations(range(spinors, hamiltonian.one.re.rows), lines.virtual),
      combinations(range(0, core), lines.core),
      combinations(range(core, spinors), lines.active),
    ].reduce((begun, sets) => begun.flatMap((start) => sets.map((set) => [...start, ...set])));
    if (labels.length === 0) continue;
    const vertices = [1, 2]
      .map((bodies) => new Vertex(hamiltonian, picture, bodies, lines, labels))
      .filter(({ creates, removes }) => creates >= 0 && removes >= 0);
    const innerCosts = levels.map((own) => Float64Array.from(labels, (label) => energyOf(label, own)));
    const kind = lines.virtual > 0 ? "virtual" : "core";
    for (const bra of vertices) {
      for (const ket of vertices) {
        for (const remnant of remnants[ket.removes + bra.creates])
          await addDiagram(sums, { kind, bra, ket, innerCosts }, remnant, states, task);
      }
    }
  }
}
