/**
 * The unknowns of a program over M pairs in K orbitals: expectation values of products of pair operators, which are the
 * seniority blocks of the reduced density matrices (Alcoba et al., J. Chem. Phys. 154, 224104, 2021, eqs. 11-17).
 */
import type { PairDensities, PairHamiltonian } from "../../manybody/pairs/hamiltonian.ts";
import { at, tabulate } from "../../math/matrix.ts";
import { type Affine, affine, affineSum, Problem, valueAt, ZERO } from "../../math/semidefinite/problem.ts";
import { range } from "../../math/vector.ts";

/** A product of operators, with a letter for each orbital: "." for 1, "n", "h" for 1 - n, "+" for b† and "-" for b. */
export type Word = string;

/** Products on one orbital. Those that are absent are zero. */
const PRODUCTS: Record<string, string> = {
  nn: "n",
  hh: "h",
  "+-": "n",
  "-+": "h",
  "n+": "+",
  "+h": "+",
  "-n": "-",
  "h-": "-",
};

export function adjoint(word: Word): Word {
  return word.replace(/[+-]/g, (letter) => (letter === "+" ? "-" : "+"));
}

/** Nothing if the product is zero. */
export function product(left: Word, right: Word): Word | undefined {
  let word = "";
  for (let i = 0; i < left.length; i++) {
    const letter = left[i] === "." ? right[i] : right[i] === "." ? left[i] : PRODUCTS[left[i] + right[i]];
    if (!letter) return undefined;
    word += letter;
  }
  return word;
}

export function countOf(letter: string, word: Word): number {
  return word.split(letter).length - 1;
}

export class Moments {
  readonly problem = new Problem();
  /** Each unknown's word, and its value in the equal mixture of all paired states. */
  readonly words: Word[] = [];
  readonly centre: number[] = [];
  private readonly known = new Map<Word, Affine>();

  constructor(
    readonly orbitals: number,
    readonly pairs: number,
  ) {}

  /** The letters, each on its own orbital. */
  word(letters: string, orbitals: readonly number[]): Word {
    const word = new Array<string>(this.orbitals).fill(".");
    orbitals.forEach((orbital, place) => (word[orbital] = letters[place]));
    return word.join("");
  }

  /** The expectation value of a word that keeps the number of pairs. It is real, and so equal to that of the adjoint. */
  of(word: Word | undefined): Affine {
    if (word === undefined) return ZERO;
    const value = this.known.get(word) ?? this.express(word);
    this.known.set(word, value);
    return value;
  }

  /** D[i][j] = ⟨n_i n_j⟩ and Π[i][j] = ⟨b†_i b_j⟩ */
  table(letters: "nn" | "+-"): Affine[][] {
    const all = range(0, this.orbitals);
    return all.map((i) => all.map((j) => this.of(this.word(i === j ? "nn" : letters, [i, j]))));
  }

  /** Requires ⟨word (Σ n - M)⟩ = 0, which contracts a moment to a lower one. */
  conserveNumber(word: Word): void {
    const counted = range(0, this.orbitals).map((i) => this.of(product(word, this.word("n", [i]))));
    this.problem.zero(affine(...counted, [-this.pairs, this.of(word)]));
  }

  /** A Hamiltonian as a sum of words. */
  terms({ constant, monopole, pairing }: PairHamiltonian): [number, Word][] {
    const all = range(0, this.orbitals);
    const numbers = all.flatMap((i) =>
      all.slice(0, i + 1).map((j): [number, Word] => [(i === j ? 1 : 2) * at(monopole, i, j), this.word("nn", [i, j])]),
    );
    const moves = all.flatMap((i) => all.map((j): [number, Word] => [at(pairing, i, j), this.word("+-", [i, j])]));
    return [[constant, this.word("", [])] as [number, Word], ...numbers, ...moves].filter(([factor]) => factor !== 0);
  }

  expectation(terms: readonly (readonly [number, Word | undefined])[]): Affine {
    return affineSum(terms.map(([factor, word]) => [factor, this.of(word)] as const));
  }

  densitiesAt(x: Float64Array): PairDensities {
    const [correlation, transfer] = [this.table("nn"), this.table("+-")].map((table) =>
      tabulate(this.orbitals, this.orbitals, (i, j) => valueAt(table[i][j], x)),
    );
    return { correlation, transfer };
  }

  private express(word: Word): Affine {
    if (word.includes("h")) return affine(this.of(word.replace("h", ".")), [-1, this.of(word.replace("h", "n"))]);
    if (word.indexOf("-") < word.indexOf("+")) return this.of(adjoint(word));
    const [numbers, moves] = [countOf("n", word), countOf("+", word)];
    if (numbers + moves === 0) return affine(1);
    this.words.push(word);
    this.centre.push(
      moves > 0 ? 0 : range(0, numbers).reduce((chance, k) => (chance * (this.pairs - k)) / (this.orbitals - k), 1),
    );
    return this.problem.variable();
  }
}
