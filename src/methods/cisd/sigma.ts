/**
 * Products with H - E_reference over singles and doubles. The Fock matrices are general, so Brillouin's theorem is not
 * assumed. Each doubles block is built as a half R, and completed by its image under (i, a) ↔ (j, b).
 */
import type { CholeskyVectors } from "../../chemistry/integrals/cholesky-vectors.ts";
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { at, inBasis, type Matrix, readMatrix } from "../../math/matrix.ts";
import {
  antisymmetrise,
  type Excitations,
  type SpinBlocks,
  SPINS,
  SWAP_ELECTRONS,
  SWAP_VIRTUALS,
} from "./excitations.ts";
import { Ladder } from "./ladder.ts";

/** The occupied and virtual blocks of a tensor's last two indices. */
type Partitioned = Record<"oo" | "ov" | "vv", Tensor>;

function partition(scope: Scope, whole: Tensor, { closed, occupied, virtual }: Excitations): Partitioned {
  const row = whole.shape.length - 2;
  const cut = (rows: [number, number], columns: [number, number]): Tensor =>
    scope.copy(whole.slice(row, ...rows).slice(row + 1, ...columns));
  const o: [number, number] = [0, occupied];
  const v: [number, number] = [closed, closed + virtual];
  return { oo: cut(o, o), ov: cut(o, v), vv: cut(v, v) };
}

export class CisdHamiltonian {
  private readonly focks: Matrix[];
  private readonly fockBlocks: Partitioned[];
  private readonly vectors: Partitioned;
  /** (pp|qq) and (pq|pq) */
  private readonly pairIntegrals: Tensor[];
  /** (ki|lj) as [k, l, i, j] */
  private readonly oooo: Tensor;
  /** (kj|cb) as [k, c, j, b] */
  private readonly oovv: Tensor;
  private readonly ladder: Ladder;

  /** `focks` are those of α and β over basis functions, and `orbitals` the correlated ones. */
  constructor(
    private readonly owner: Scope,
    private readonly excitations: Excitations,
    { twoElectron, focks, orbitals }: { twoElectron: CholeskyVectors; focks: Matrix[]; orbitals: Matrix },
  ) {
    using scope = owner.child();
    const all = twoElectron.transform(scope, orbitals, orbitals);
    const { oo, vv } = (this.vectors = partition(owner, all, excitations));
    this.focks = focks.map((fock) => inBasis(fock, orbitals));
    this.fockBlocks = this.focks.map((fock) => partition(owner, scope.matrix(fock), excitations));
    this.pairIntegrals = ["Ppp,Pqq->pq", "Ppq,Ppq->pq"].map((subscripts) => owner.einsum(subscripts, all, all));
    this.oooo = owner.einsum("Pki,Plj->klij", oo, oo);
    this.oovv = owner.einsum("Pkj,Pcb->kcjb", oo, vv);
    this.ladder = new Ladder(owner, vv);
  }

  /** The energies of determinants above the reference: those of their holes and particles, and of each pair of them. */
  async diagonal(positions: Int32Array): Promise<Float64Array> {
    const { excitations, focks } = this;
    const [coulomb, exchange] = await Promise.all(this.pairIntegrals.map((tensor) => readMatrix(this.owner, tensor)));
    const repulsion = (p: number, q: number, isSameSpin: boolean): number =>
      at(coulomb, p, q) - (isSameSpin ? at(exchange, p, q) : 0);
    return Float64Array.from(positions, (position) => {
      const moves = excitations.movesAt(position);
      let energy = 0;
      for (const { spin, from: i, to } of moves) {
        const a = excitations.closed + to;
        energy += at(focks[spin], a, a) - at(focks[spin], i, i);
        for (const other of moves) {
          const [j, b, same] = [other.from, excitations.closed + other.to, other.spin === spin];
          energy += (repulsion(i, j, same) + repulsion(a, b, same)) / 2 - repulsion(i, b, same);
        }
      }
      return energy;
    });
  }

  /** The vector must be spin-pure: for a singlet only σα and σαβ are computed, and the other blocks follow from them. */
  async apply(owner: Scope, c: SpinBlocks, task: Task): Promise<Tensor> {
    const { excitations } = this;
    const sigma = excitations.blocksOf(owner.zeros([excitations.length]));
    using scope = owner.child();
    const isSinglet = excitations.open === 0;
    const halves: { s: number; t: number; target: Tensor; doubles: Tensor; factor: number }[] = [];
    for (const s of isSinglet ? [0] : SPINS) {
      using work = scope.child();
      const dressed = this.addSingles(work, sigma, c, s);
      for (const t of isSinglet ? [1] : SPINS) {
        const doubles = c.doubles[s][t];
        const target = s === t ? sigma.doubles[s][s] : scope.zeros(doubles.shape);
        work.addEinsum(target, 1, "Pia,Pjb->iajb", dressed, this.vectors.ov);
        this.addDoubles(work, target, c, s, t);
        halves.push({ s, t, target, doubles, factor: s === t ? 0.5 : 1 });
        await task.checkpoint();
      }
    }
    await this.ladder.addHalf(scope, halves, task);
    const mixed = sigma.doubles[0][1];
    for (const { s, t, target } of halves) {
      if (s === t) antisymmetrise(scope, target);
      else scope.add(sigma.doubles[s][t], target);
      if (isSinglet) scope.add(mixed, target.transpose(SWAP_ELECTRONS));
    }
    if (isSinglet) {
      scope.assign(sigma.reference, sigma.reference, 2);
      scope.assign(sigma.singles[1], sigma.singles[0]);
      for (const spin of SPINS) {
        scope.assign(sigma.doubles[spin][spin], mixed);
        scope.add(sigma.doubles[spin][spin], mixed.transpose(SWAP_VIRTUALS), -1);
      }
    }
    return sigma.whole;
  }

  /** Adds one spin's part of σ0 and its singles. Returns X[P, i, a], which gives the doubles Σ X[P, i, a] L[P, j, b]. */
  private addSingles(scope: Scope, sigma: SpinBlocks, c: SpinBlocks, s: number): Tensor {
    const { oo, ov, vv } = this.vectors;
    const [f, own, out] = [this.fockBlocks[s], c.singles[s], sigma.singles[s]];
    const dressed = scope.zeros(ov.shape);
    for (const t of SPINS) {
      scope.addEinsum(dressed, 1, "Pjb,iajb->Pia", ov, c.doubles[s][t]);
      scope.addEinsum(out, 1, "iajb,jb->ia", c.doubles[s][t], this.fockBlocks[t].ov);
      scope.addEinsum(out, 1, "P,Pia->ia", scope.einsum("Pjb,jb->P", ov, c.singles[t]), ov);
    }
    scope.addEinsum(sigma.reference, 1, "ia,ia->", f.ov, own);
    scope.addEinsum(sigma.reference, 0.5, "Pia,Pia->", ov, dressed);
    scope.addEinsum(out, 1, "ia,->ia", f.ov, c.reference);
    scope.addEinsum(out, 1, "ic,ca->ia", own, f.vv);
    scope.addEinsum(out, -1, "ik,ka->ia", f.oo, own);
    scope.addEinsum(out, -1, "kc,kcia->ia", own, this.oovv);
    scope.addEinsum(out, 1, "Pic,Pca->ia", dressed, vv);
    scope.addEinsum(out, -1, "Pki,Pka->ia", oo, dressed);
    scope.addEinsum(dressed, 0.5, "Pia,->Pia", ov, c.reference);
    scope.addEinsum(dressed, 1, "Pac,ic->Pia", vv, own);
    scope.addEinsum(dressed, -1, "Pik,ka->Pia", oo, own);
    return dressed;
  }

  /** The Fock, hole-hole and exchange ring terms of a half block. */
  private addDoubles(scope: Scope, half: Tensor, c: SpinBlocks, s: number, t: number): void {
    const [f, doubles] = [this.fockBlocks[t], c.doubles[s][t]];
    // A same-spin block is antisymmetric already, so antisymmetrising counts some terms twice.
    const weight = s === t ? 0.5 : 1;
    scope.addEinsum(half, 1, "ia,jb->iajb", c.singles[s], f.ov);
    scope.addEinsum(half, weight, "iajc,cb->iajb", doubles, f.vv);
    scope.addEinsum(half, -weight, "iakb,kj->iajb", doubles, f.oo);
    scope.addEinsum(half, weight / 2, "kalb,klij->iajb", doubles, this.oooo);
    scope.addEinsum(half, -1, "iakc,kcjb->iajb", doubles, this.oovv);
    if (s !== t) scope.addEinsum(half, -1, "kajc,kcib->iajb", doubles, this.oovv);
  }
}
