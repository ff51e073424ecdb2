/** Products of local operators, brought into the order of the chain and numbered. Strings that end alike share their tail. */
import type { LocalOperator, Site } from "./sites.ts";
import { type Charge, regroup, type Symmetry, VACUUM } from "./symmetry.ts";

/** One of a product's operators, in the order in which they act. `total` is the charge of the product up to and with it. */
export interface Factor {
  site: number;
  operator: LocalOperator;
  total: Charge;
}

/** A factor with the charge before it, and the string that follows it. */
export interface Link extends Factor {
  before: Charge;
  /** The same for all links that differ only in what follows. */
  step: number;
  rest: number;
}

/** The string without factors. */
export const END = 0;

interface Weighted {
  weight: number;
  factors: Factor[];
}

/** Neighbours are exchanged or multiplied until the sites ascend. */
function inSiteOrder(
  symmetry: Symmetry,
  siteOf: (site: number) => Site,
  entering: Charge,
  { weight, factors }: Weighted,
): Weighted[] {
  const at = factors.findIndex((factor, k) => k + 1 < factors.length && factor.site >= factors[k + 1].site);
  if (at < 0) return [{ weight, factors }];
  const [before, first, second] = [factors[at - 1]?.total ?? entering, factors[at], factors[at + 1]];
  const [b, c, { total }] = [first.operator.charge, second.operator.charge, second];
  const replaced = (factor: number, ...pair: Factor[]): Weighted[] =>
    factor === 0
      ? []
      : inSiteOrder(symmetry, siteOf, entering, {
          weight: weight * factor,
          factors: factors.toSpliced(at, 2, ...pair),
        });
  if (first.site === second.site) {
    return symmetry.fuse(b, c).flatMap((charge) => {
      const product = siteOf(first.site).product(first.operator, second.operator, charge);
      const overlap = regroup(symmetry, before, b, first.total, c, charge, total);
      return product ? replaced(overlap * product.factor, { ...second, operator: product.operator }) : [];
    });
  }
  return symmetry
    .fuse(before, c)
    .flatMap((middle) =>
      replaced(
        symmetry.recouple(before, b, first.total, c, VACUUM, c, middle, b, total),
        { ...second, total: middle },
        { ...first, total },
      ),
    );
}

const MOST_STEPS = 2 ** 22;

export class OperatorStrings {
  /** By string. */
  readonly links: Link[] = [undefined as never];
  readonly symmetry: Symmetry;
  private readonly numbers = new Map<number, number>();
  private readonly steps = new Map<string, number>();
  /** The outcome of ordering, with ranks for sites, and the step of each factor at each site. */
  private readonly patterns = new Map<string, (Weighted & { steps: number[][] })[]>();

  constructor(readonly sites: readonly Site[]) {
    this.symmetry = sites[0].symmetry;
  }

  /** Calls `visit` for each string of a product in any order. `entering` is the charge of an operator before the chain. */
  expand(product: readonly Factor[], visit: (string: number, weight: number) => void, entering: Charge = VACUUM): void {
    const sites: number[] = [];
    for (const { site } of product) if (!sites.includes(site)) sites.push(site);
    sites.sort((a, b) => a - b);
    let key = entering === VACUUM ? "" : `${entering}:`;
    for (const { site, operator, total } of product) key += `${sites.indexOf(site)} ${operator.id} ${total},`;
    let ordered = this.patterns.get(key);
    if (!ordered) {
      const factors = product.map((factor) => ({ ...factor, site: sites.indexOf(factor.site) }));
      const siteOf = (rank: number): Site => this.sites[sites[rank]];
      ordered = inSiteOrder(this.symmetry, siteOf, entering, { weight: 1, factors }).map(({ weight, factors: all }) => {
        const kept = all.filter(({ site, operator }) => operator !== siteOf(site).identity);
        return { weight, factors: kept, steps: kept.map(() => []) };
      });
      this.patterns.set(key, ordered);
    }
    for (const { weight, factors, steps } of ordered) {
      let rest = END;
      for (let k = factors.length - 1; k >= 0; k--) {
        const { operator, total } = factors[k];
        const [site, before] = [sites[factors[k].site], factors[k - 1]?.total ?? entering];
        const step = (steps[k][site] ??= this.stepOf([site, operator.id, before, total].join()));
        let string = this.numbers.get(rest * MOST_STEPS + step);
        if (string === undefined) {
          string = this.links.push({ site, operator, total, before, step, rest }) - 1;
          this.numbers.set(rest * MOST_STEPS + step, string);
        }
        rest = string;
      }
      visit(rest, weight);
    }
  }

  factorsOf(string: number): Factor[] {
    return string === END ? [] : [this.links[string], ...this.factorsOf(this.links[string].rest)];
  }

  private stepOf(key: string): number {
    if (!this.steps.has(key)) this.steps.set(key, this.steps.size);
    return this.steps.get(key)!;
  }
}

/** A sum of strings that all have one charge. */
export class OperatorSum {
  readonly coefficients = new Map<number, number>();

  constructor(
    readonly strings: OperatorStrings,
    readonly charge: Charge = VACUUM,
  ) {}

  add(coefficient: number, product: readonly Factor[]): this {
    const { coefficients } = this;
    if ((product.at(-1)?.total ?? VACUUM) !== this.charge) throw new Error("A term's charge is not that of its sum.");
    this.strings.expand(product, (string, weight) =>
      coefficients.set(string, (coefficients.get(string) ?? 0) + coefficient * weight),
    );
    return this;
  }

  /** The same strings, each with a coefficient of 1. */
  unweighted(): OperatorSum {
    const plain = new OperatorSum(this.strings, this.charge);
    for (const string of this.coefficients.keys()) plain.coefficients.set(string, 1);
    return plain;
  }

  /** Adds coefficient × second × first, where `first` has no charge. The number of terms multiplies, so this suits small sums. */
  addProduct(coefficient: number, first: OperatorSum, second: OperatorSum): this {
    for (const [a, x] of first.coefficients) {
      for (const [b, y] of second.coefficients)
        this.add(coefficient * x * y, [...first.strings.factorsOf(a), ...second.strings.factorsOf(b)]);
    }
    return this;
  }
}
