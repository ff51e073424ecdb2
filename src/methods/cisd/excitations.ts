/**
 * The determinants within two excitations of a high-spin reference, and where their coefficients lie.
 *
 * Both spins share one frame: i, j run over the α-occupied orbitals and a, b over the β-empty ones, so an open shell is
 * in both ranges and a coefficient that its spin forbids is zero. All blocks then have one shape and share their
 * integrals. Doubles c[i, a, j, b] multiply a† i b† j.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Tensor } from "../../compute/tensor.ts";
import { IRREPS } from "../../manybody/determinants/counting.ts";
import { range } from "../../math/vector.ts";

/** One electron's move from occupied orbital `from` to virtual orbital `to`. */
export interface Move {
  spin: number;
  from: number;
  to: number;
}

/** A vector as spin blocks, which are views of `whole`. `doubles[s][t]` has i and a of spin s, j and b of spin t. */
export interface SpinBlocks {
  whole: Tensor;
  reference: Tensor;
  singles: Tensor[];
  doubles: Tensor[][];
}

export const SPINS = [0, 1] as const;
export const SWAP_ELECTRONS = [2, 3, 0, 1];
export const SWAP_VIRTUALS = [0, 3, 2, 1];

/** Excitations among the correlated orbitals: first the closed ones, then the open, then the empty. */
export class Excitations {
  readonly occupied: number;
  readonly virtual: number;
  /** The numbers in all blocks together: c0, cα, cβ, cαα, cαβ, cββ. */
  readonly length: number;
  private readonly pairs: number;

  constructor(
    readonly irreps: readonly number[],
    readonly closed: number,
    readonly open: number,
  ) {
    this.occupied = closed + open;
    this.virtual = irreps.length - closed;
    this.pairs = this.occupied * this.virtual;
    this.length = 1 + 2 * this.pairs + 3 * this.pairs ** 2;
  }

  single(spin: number, i: number, a: number): number {
    return 1 + spin * this.pairs + i * this.virtual + a;
  }

  /** `block` is the number of β electrons that move. */
  double(block: number, i: number, a: number, j: number, b: number): number {
    const { pairs, virtual } = this;
    return 1 + (2 + block * pairs + i * virtual + a) * pairs + j * virtual + b;
  }

  /** The excitation whose coefficient lies at a position. */
  movesAt(position: number): Move[] {
    const { pairs, virtual } = this;
    const move = (spin: number, pair: number): Move => ({ spin, from: Math.floor(pair / virtual), to: pair % virtual });
    if (position === 0) return [];
    if (position <= 2 * pairs) return [move(position > pairs ? 1 : 0, (position - 1) % pairs)];
    const row = Math.floor((position - 1) / pairs) - 2;
    return [move(row >= 2 * pairs ? 1 : 0, row % pairs), move(row >= pairs ? 1 : 0, (position - 1) % pairs)];
  }

  /** For each irrep, the position of each determinant. A same-spin double is listed once, with i < j and a < b. */
  positionsByIrrep(): Int32Array[] {
    const { irreps, closed, open, occupied, virtual } = this;
    const referenceIrrep = irreps.slice(closed, occupied).reduce((product, irrep) => product ^ irrep, 0);
    const lists = range(0, IRREPS).map((irrep): number[] => (irrep === referenceIrrep ? [0] : []));
    const moves = SPINS.map((spin) =>
      range(0, spin ? closed : occupied).flatMap((i) =>
        range(spin ? 0 : open, virtual).map((a) => ({ i, a, irrep: irreps[i] ^ irreps[closed + a] })),
      ),
    );
    for (const s of SPINS) {
      for (const { i, a, irrep } of moves[s]) {
        lists[referenceIrrep ^ irrep].push(this.single(s, i, a));
        for (const t of SPINS.slice(s)) {
          for (const { i: j, a: b, irrep: second } of moves[t]) {
            if (s !== t || (i < j && a < b))
              lists[referenceIrrep ^ irrep ^ second].push(this.double(s + t, i, a, j, b));
          }
        }
      }
    }
    return lists.map((list) => Int32Array.from(list));
  }

  blocksOf(whole: Tensor): SpinBlocks {
    const shape = [this.occupied, this.virtual];
    const [alpha, mixed, beta] = [0, 1, 2].map((block) =>
      whole.block(this.double(block, 0, 0, 0, 0), [...shape, ...shape]),
    );
    return {
      whole,
      reference: whole.block(0, []),
      singles: SPINS.map((spin) => whole.block(this.single(spin, 0, 0), shape)),
      doubles: [
        [alpha, mixed],
        [mixed.transpose(SWAP_ELECTRONS), beta],
      ],
    };
  }

  /** The sum of vectors over determinants, as blocks. */
  expand(scope: Scope, parts: readonly { positions: Int32Array; vector: Float64Array }[]): SpinBlocks {
    const blocks = this.blocksOf(scope.zeros([this.length]));
    const { data } = blocks.whole;
    for (const { positions, vector } of parts)
      positions.forEach((position, index) => (data[position] += vector[index]));
    for (const spin of SPINS) antisymmetrise(scope, blocks.doubles[spin][spin]);
    return blocks;
  }
}

/** Applies (1 - P_ij)(1 - P_ab) in place. */
export function antisymmetrise(owner: Scope, doubles: Tensor): void {
  using scope = owner.child();
  const symmetric = scope.copy(doubles);
  scope.add(symmetric, doubles.transpose(SWAP_ELECTRONS));
  scope.assign(doubles, symmetric);
  scope.add(doubles, symmetric.transpose(SWAP_VIRTUALS), -1);
}
