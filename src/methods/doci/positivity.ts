/**
 * The p-positivity conditions (Alcoba et al., J. Chem. Phys. 154, 224104, 2021, appendix), all from one rule: operators that
 * take out equally many pairs have a positive semidefinite Gram matrix ⟨A† A'⟩. An operator A has 1 - n or b on each of u
 * fixed orbitals, and at most (p - u) / 2 factors n, b or b† on others, for u = p, p - 2, ...
 */
import { binomial } from "../../math/combinatorics.ts";
import { range } from "../../math/vector.ts";
import { subsets } from "../../manybody/determinants/strings.ts";
import { adjoint, countOf, type Moments, product, type Word } from "./moments.ts";

export function subsetsOf(items: readonly number[], size: number): number[][] {
  const count = binomial(items.length, size);
  const all = count > 0 && size > 0 ? subsets(items.length, size) : [];
  return range(0, count).map((rank) => range(0, size).map((k) => items[all[rank * size + k]]));
}

/** Every string of the given length. */
function spellings(alphabet: string, length: number): string[] {
  return length === 0
    ? [""]
    : spellings(alphabet, length - 1).flatMap((start) => [...alphabet].map((letter) => start + letter));
}

/** The words of at most `most` letters on the given orbitals. */
function wordsOn(moments: Moments, orbitals: number[], most: number): Word[] {
  return range(0, most + 1).flatMap((size) =>
    subsetsOf(orbitals, size).flatMap((chosen) =>
      spellings("n+-", size).map((letters) => moments.word(letters, chosen)),
    ),
  );
}

const pairsTaken = (word: Word): number => countOf("-", word) - countOf("+", word);

/** Without `extraBlocks`, 4-positivity lacks the blocks with u = 0 that take out or put in one pair, as it does in the paper. */
export function requirePositivity(moments: Moments, order: number, extraBlocks: boolean): void {
  const all = range(0, moments.orbitals);
  for (const word of wordsOn(moments, all, order - 1))
    if (pairsTaken(word) === 0 && word.indexOf("+") <= word.indexOf("-")) moments.conserveNumber(word);
  for (let size = order; size >= 0; size -= 2) {
    for (const fixed of subsetsOf(all, size)) {
      const free = wordsOn(
        moments,
        all.filter((orbital) => !fixed.includes(orbital)),
        (order - size) / 2,
      );
      const operators = spellings("h-", size).flatMap((letters) =>
        free.map((word) => product(moments.word(letters, fixed), word) as Word),
      );
      const taken = operators.map(pairsTaken);
      for (const q of new Set(taken)) {
        if (order === 4 && size === 0 && Math.abs(q) === 1 && !extraBlocks) continue;
        const kets = operators.filter((_, index) => taken[index] === q);
        const bras = kets.map(adjoint);
        moments.problem.positive(kets.length, (x, y) => moments.of(product(bras[x], kets[y])), {
          label: `${order}-POS`,
        });
      }
    }
  }
}
