/**
 * The spin-free density of any rank N between two states, by the sweep of Guo, Watson, Hu, Sun and Chan, J. Chem. Theory
 * Comput. 12, 1583 (2016). An element belongs to the cut before the site of its operator N + 1, counted along the chain.
 * It is the product of a left word of at most N operators and a right word that has fewer than N beyond its first site.
 * That one rule covers their number patterns and edge cases, at a cost of k^(N+1) M³ + k^(2N) M².
 *
 * The short right words are made first and kept outside the heap. The left words of full length, which are most of the
 * memory, pass along the chain a batch at a time.
 */
import type { Scope } from "../../compute/scope.ts";
import type { Task } from "../../compute/task.ts";
import { transpose } from "../../math/matrix.ts";
import { range } from "../../math/vector.ts";
import { columnLeg, fuse, type Leg, turned } from "./blocks.ts";
import { Sectors } from "./boundary.ts";
import type { ElectronChain } from "./electrons.ts";
import type { Pair } from "./environment.ts";
import { atStart, endLeg, type Isometry, type Mps, reversed } from "./mps.ts";
import { KINDS, type Pattern } from "./patterns.ts";
import { fermionsOf, irrepOf } from "./symmetry.ts";
import { type ElementVisitor, joinBlocks } from "./word-join.ts";
import { endBlock, grownBlock, Word, type WordBlock } from "./words.ts";

/** The most that a batch's left words take at any cut. A step needs about three times this. */
const BATCH_BYTES = 2 ** 27;

/** A state's tensors as blocks growing from either end see them. They meet in a unit matrix at every cut. */
function bothWays(given: Mps): { left: Isometry[]; right: Isometry[] } {
  const state = atStart(given);
  const { behind, roots } = reversed(state);
  const right = state.isometries.with(0, { fusion: behind, blocks: roots[0] });
  let leg: Leg = endLeg(state, -1);
  const left = right.map(({ fusion: from, blocks }) => {
    const near = [...blocks].map(([charge, block]) => [state.symmetry.dual(charge), transpose(block)] as const);
    const fusion = fuse(leg, from.site);
    const own = turned(new Map(near.filter(([charge]) => leg.has(charge))), from, fusion);
    leg = columnLeg(own);
    return { fusion, blocks: own };
  });
  return { left, right };
}

/** Positive or negative for one of a pattern and its adjoint, and zero if the two are the same. */
function imbalance({ creators, annihilators, kinds }: Pattern): number {
  return kinds.reduce((found, kind) => found || kind.creators - kind.annihilators, creators - annihilators);
}

/** Words of one class join the same right words. */
const classOf = ({ creators, annihilators, irrep }: Word): number =>
  (creators.length * 16 + annihilators.length) * 256 + irrep;

/** The full left words of some classes, each with the sites on which they may end. */
type Batch = Map<number, Set<number>>;

class DensitySweep {
  private readonly tensors: Pair<ReturnType<typeof bothWays>>;
  private readonly isHermitian: boolean;
  private readonly leftEnd: Word;
  /** By cut. */
  private readonly shortWords: (Omit<WordBlock, "tensor"> & { values: Float64Array })[] = [];

  constructor(
    private readonly chain: ElectronChain,
    private readonly states: Pair<Mps>,
    private readonly rank: number,
    private readonly visit: ElementVisitor,
    private readonly task: Task,
  ) {
    this.isHermitian = states.bra === states.ket;
    const ket = bothWays(states.ket);
    this.tensors = { bra: this.isHermitian ? ket : bothWays(states.bra), ket };
    this.leftEnd = Word.empty(chain, 0);
  }

  async run(batchBytes: number): Promise<void> {
    await this.growShortWords();
    const batches = this.batches(batchBytes);
    for (const [index, batch] of batches.entries())
      await this.pass(batch, index === 0, (part) => this.task.fraction((index + part) / batches.length));
  }

  private scope(): Scope {
    return this.task.forExactWork().scope();
  }

  private tensorsAt(side: "left" | "right", site: number): Pair<Isometry> {
    return { bra: this.tensors.bra[side][site], ket: this.tensors.ket[side][site] };
  }

  private endSectors(direction: 1 | -1): Sectors {
    return new Sectors(this.chain.symmetry, endLeg(this.states.bra, direction), endLeg(this.states.ket, direction));
  }

  /** Whether so many sites can take the operators that a word lacks. */
  private hasRoom({ creators, annihilators }: Word, sites: number): boolean {
    return this.rank - Math.min(creators.length, annihilators.length) <= 2 * sites;
  }

  /** Between a state and itself, one of each element and its adjoint is enough. */
  private isMeasured({ pattern }: Word): boolean {
    return !this.isHermitian || imbalance(pattern) >= 0;
  }

  private shortWordsAt(scope: Scope, cut: number): WordBlock {
    return { ...this.shortWords[cut], tensor: scope.tensor(this.shortWords[cut].values) };
  }

  private async growShortWords(): Promise<void> {
    const { chain, states, rank } = this;
    const end = Word.empty(chain, irrepOf(states.bra.charge) ^ irrepOf(states.ket.charge));
    for (let cut = chain.sites.length; cut > 0; cut--) {
      await this.task.checkpoint();
      using scope = this.scope();
      const fits = (word: Word): boolean => this.hasRoom(word, cut);
      const { tensor, ...block } =
        cut === chain.sites.length
          ? endBlock(scope, this.endSectors(1), end)
          : grownBlock(scope, chain, this.shortWordsAt(scope, cut + 1), cut, this.tensorsAt("right", cut), {
              keeps: fits,
              wants: fits,
              longest: rank - 1,
            });
      this.shortWords[cut] = { ...block, values: await scope.read(tensor) };
    }
  }

  private batches(batchBytes: number): Batch[] {
    const { chain, rank } = this;
    const sectors = range(1, chain.sites.length).map((cut) => this.shortWords[cut].sectors);
    const cells = new Map<number, Float64Array[]>();
    const short = [this.leftEnd];
    for (const site of sectors.keys()) {
      const longer = short.flatMap((word) =>
        KINDS.flatMap(({ slots }, kind) => (word.length + slots.length > rank ? [] : [word.followedBy(site, kind)])),
      );
      for (const word of longer) {
        if (word.length < rank) short.push(word);
        if (word.length < rank || !this.isMeasured(word)) continue;
        if (!cells.has(classOf(word))) cells.set(classOf(word), []);
        const bytes = (cells.get(classOf(word))![site] ??= new Float64Array(sectors.length));
        for (const path of word.pattern.paths.keys()) {
          const dual = chain.symmetry.dual(word.chargeOf(path));
          for (let after = site; after < sectors.length; after++) bytes[after] += 8 * sectors[after].of(dual).size;
        }
      }
    }
    const batches: Batch[] = [new Map()];
    const used = new Float64Array(sectors.length);
    for (const [own, bySite] of cells) {
      bySite.forEach((bytes, site) => {
        if (batches.at(-1)!.size > 0 && bytes.some((more, cut) => used[cut] + more > batchBytes)) {
          batches.push(new Map());
          used.fill(0);
        }
        bytes.forEach((more, cut) => (used[cut] += more));
        batches.at(-1)!.set(own, (batches.at(-1)!.get(own) ?? new Set<number>()).add(site));
      });
    }
    return batches;
  }

  /** Every pass needs the short left words, from which the others grow, but only one measures them. */
  private async pass(batch: Batch, measuresShort: boolean, report: (part: number) => Promise<void>): Promise<void> {
    const { chain, rank } = this;
    const { length } = chain.sites;
    const lastBirth = measuresShort ? length : Math.max(...[...batch.values()].flatMap((sites) => [...sites]));
    let owner = this.scope();
    try {
      let block = endBlock(owner, this.endSectors(-1), this.leftEnd);
      for (const site of chain.sites.keys()) {
        await report(site / length);
        await this.measure(block, site, (word) => (measuresShort || word.length === rank) && this.isMeasured(word));
        if (site === length - 1) break;
        const keeps = (word: Word): boolean =>
          this.hasRoom(word, length - site - 1) && (word.length === rank || site < lastBirth);
        const wants = (word: Word): boolean =>
          keeps(word) && (word.length < rank || (this.isMeasured(word) && !!batch.get(classOf(word))?.has(site)));
        using before = owner;
        owner = before.child();
        block = grownBlock(owner, chain, block, site, this.tensorsAt("left", site), { keeps, wants, longest: rank });
      }
    } finally {
      owner[Symbol.dispose]();
    }
  }

  /** Joins the left words at the cut before a site with the right words that start on it, a class at a time. */
  private async measure(left: WordBlock, site: number, isWanted: (word: Word) => boolean): Promise<void> {
    const { chain, rank, visit } = this;
    const classes = new Map<number, number[]>();
    left.labels.forEach((labels, group) => {
      const own = classOf(labels[0].word);
      if (labels.some(({ word }) => isWanted(word))) classes.set(own, [...(classes.get(own) ?? []), group]);
    });
    using owner = this.scope();
    const short = this.shortWordsAt(owner, site + 1);
    for (const groups of classes.values()) {
      await this.task.checkpoint();
      using scope = owner.child();
      const { creators, annihilators } = left.labels[groups[0]][0].word;
      const duals = new Set(groups.map((group) => chain.symmetry.dual(left.groups[group].charge)));
      const right = grownBlock(scope, chain, short, site, this.tensorsAt("right", site), {
        keeps: () => false,
        wants: (word, charge) => word.creators.length + creators.length === rank && duals.has(charge),
        longest: 2 * rank - creators.length - annihilators.length,
      });
      const copies = (pattern: Pattern): number => (this.isHermitian ? 1 + Math.sign(imbalance(pattern)) : 1);
      if (right.groups.length > 0)
        await joinBlocks(scope, left, groups, right, { orbitals: chain.sites.length, rank, copies, visit });
    }
  }
}

/** Hands every element of Σ_spins ⟨bra| p† r† … s q |ket⟩ that does not vanish to `visit`. The states have one spin. */
export async function streamDensity(
  chain: ElectronChain,
  states: Pair<Mps>,
  rank: number,
  visit: ElementVisitor,
  task: Task,
  batchBytes: number = BATCH_BYTES,
): Promise<void> {
  if (fermionsOf(states.ket.charge) >= rank) await new DensitySweep(chain, states, rank, visit, task).run(batchBytes);
}
