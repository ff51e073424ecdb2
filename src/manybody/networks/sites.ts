/** A site's states, and operators on them as reduced matrix elements. */
import { type Charge, regroup, type Symmetry, VACUUM } from "./symmetry.ts";

export interface Element {
  bra: number;
  ket: number;
  value: number;
}

export interface LocalOperator {
  /** No other operator of any site has it. */
  id: number;
  charge: Charge;
  elements: Element[];
}

let operatorsMade = 0;

/** Sites with the same states should share one object, so that products of their operators are worked out once. */
export class Site {
  readonly identity: LocalOperator;
  private readonly known = new Map<string, LocalOperator>();

  /** One charge for each multiplet. */
  constructor(
    readonly symmetry: Symmetry,
    readonly states: readonly Charge[],
  ) {
    this.identity = this.operator(
      VACUUM,
      states.map((_, state) => ({ bra: state, ket: state, value: 1 })),
    )!.operator;
  }

  /** Operators that differ by a factor come out as one object, whose first element is 1. Nothing if it vanishes. */
  operator(charge: Charge, given: readonly Element[]): { operator: LocalOperator; factor: number } | undefined {
    const kept = given.filter(({ value }) => Math.abs(value) > 1e-13).sort((a, b) => a.bra - b.bra || a.ket - b.ket);
    if (kept.length === 0) return undefined;
    const factor = kept[0].value;
    const elements = kept.map((element) => ({ ...element, value: element.value / factor }));
    const key = [charge, ...elements.flatMap(({ bra, ket, value }) => [bra, ket, value.toPrecision(11)])].join();
    if (!this.known.has(key)) this.known.set(key, { id: operatorsMade++, charge, elements });
    return { operator: this.known.get(key)!, factor };
  }

  /** [first second] with the given charge. */
  product(first: LocalOperator, second: LocalOperator, charge: Charge): ReturnType<Site["operator"]> {
    const { symmetry, states } = this;
    const sums = new Map<number, Element>();
    for (const { ket, bra: middle, value } of first.elements) {
      for (const { bra, value: other } of second.elements.filter((element) => element.ket === middle)) {
        const overlap = regroup(
          symmetry,
          states[ket],
          first.charge,
          states[middle],
          second.charge,
          charge,
          states[bra],
        );
        const key = bra * states.length + ket;
        sums.set(key, { bra, ket, value: (sums.get(key)?.value ?? 0) + overlap * value * other });
      }
    }
    return this.operator(charge, [...sums.values()]);
  }
}
