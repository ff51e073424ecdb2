/**
 * The vertices of the diagrams. In the particle picture the vacuum is the core, and the quasiparticles are the active
 * electrons. In the hole picture the vacuum fills the active spinors too, and the quasiparticles are their holes.
 */
import type { SpinorActiveHamiltonian } from "../../chemistry/relativity/no-pair.ts";
import { tabulate } from "../../math/matrix.ts";
import { range, sum } from "../../math/vector.ts";

export type Picture = "particles" | "holes";

/** The numbers of lines that join a diagram's two vertices, by the kind of their spinors. */
export interface InnerLines {
  virtual: number;
  core: number;
  active: number;
}

/** The one-electron part becomes the Fock matrix of the first `filled` spinors. The constant is left as it is. */
export function normalOrdered(hamiltonian: SpinorActiveHamiltonian, filled: number): SpinorActiveHamiltonian {
  const { one, two } = hamiltonian;
  const [{ rows, columns: n }, vacuum] = [one.re, range(0, filled)];
  const [re, im] = (["re", "im"] as const).map((plane) =>
    tabulate(rows, n, (p, q) => {
      const g = two[plane].data;
      const field = vacuum.map((i) => g[((p * n + q) * rows + i) * n + i] - g[((p * n + i) * rows + i) * n + q]);
      return one[plane].data[p * n + q] + sum(field);
    }),
  );
  return { ...hamiltonian, one: { re, im } };
}

/** The sign of the permutation that sorts the numbers. */
export function parity(order: readonly number[]): number {
  return sum(order.map((value, k) => order.slice(k).filter((later) => later < value).length)) % 2 ? -1 : 1;
}

/** The one- or two-body part of a normal-ordered Hamiltonian, where it creates the inner lines of a diagram. */
export class Vertex {
  /** The numbers of open lines: quasiparticles that it creates, and that it removes. Negative if there is no such vertex. */
  readonly creates: number;
  readonly removes: number;
  /** Which of its operators stand where in p† q or p† r† s q, and the sign of bringing them there. */
  private readonly places: number[];
  private readonly sign: number;
  private readonly known = new Map<string, Float64Array>();

  /** Each of `labels` has a spinor for every inner line: virtual ones first, then core, then active. */
  constructor(
    private readonly hamiltonian: SpinorActiveHamiltonian,
    picture: Picture,
    private readonly bodies: number,
    { virtual, core, active }: InnerLines,
    private readonly labels: readonly number[][],
  ) {
    const isParticles = picture === "particles";
    this.creates = bodies - (isParticles ? virtual : core) - active;
    this.removes = bodies - (isParticles ? core : virtual);
    const addsElectron = [
      ...range(0, virtual + core).map((k) => k < virtual),
      ...range(0, active + this.creates).map(() => isParticles),
      ...range(0, this.removes).map(() => !isParticles),
    ];
    this.places = [true, false].flatMap((adds) => addsElectron.flatMap((own, k) => (own === adds ? [k] : [])));
    this.sign = parity(this.places);
  }

  /** [real or imaginary part, label]: the factor of (inner lines) b†(created) b†(removed)†. */
  elements(created: readonly number[], removed: readonly number[]): Float64Array {
    const key = `${created.join()} ${removed.join()}`;
    let values = this.known.get(key);
    if (!values) this.known.set(key, (values = this.gather([...created, ...removed.toReversed()])));
    return values;
  }

  private gather(open: readonly number[]): Float64Array {
    const { labels, places, sign } = this;
    const { one, two } = this.hamiltonian;
    const { rows, columns: n } = one.re;
    const values = new Float64Array(2 * labels.length);
    const spinors = [...labels[0], ...open];
    labels.forEach((label, k) => {
      for (let line = 0; line < label.length; line++) spinors[line] = label[line];
      if (this.bodies === 1) {
        const place = spinors[places[0]] * n + spinors[places[1]];
        values[k] = sign * one.re.data[place];
        values[labels.length + k] = sign * one.im.data[place];
        return;
      }
      const [p, r, s, q] = [spinors[places[0]], spinors[places[1]], spinors[places[2]], spinors[places[3]]];
      const [direct, exchange] = [((p * n + q) * rows + r) * n + s, ((p * n + s) * rows + r) * n + q];
      values[k] = sign * (two.re.data[direct] - two.re.data[exchange]);
      values[labels.length + k] = sign * (two.im.data[direct] - two.im.data[exchange]);
    });
    return values;
  }
}
