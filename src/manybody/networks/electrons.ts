/** Spatial orbitals as sites, and the spin-free operators of electronic structure as strings on them. */
import { type ActiveHamiltonian, twoElectronIntegral } from "../../chemistry/active-hamiltonian.ts";
import { at } from "../../math/matrix.ts";
import { clebschGordan } from "../../math/coupling.ts";
import { type LocalOperator, Site } from "./sites.ts";
import { type Factor, OperatorStrings, OperatorSum } from "./strings.ts";
import {
  abelianSymmetry,
  type Charge,
  chargeOf,
  fermionsOf,
  regroup,
  SPIN_SYMMETRY,
  spinOf,
  type Symmetry,
} from "./symmetry.ts";

/** Whether a network conserves the total spin, or only its projection. */
export type SpinTreatment = "su2" | "sz";

/** One term of an operator: a number and a product. */
export type Visitor = (weight: number, product: Factor[]) => void;

/** Operators that add and remove an electron, with what they leave out of their true size. There is a pair for each Sz. */
interface Ladder {
  create: LocalOperator;
  destroy: LocalOperator;
  factors: { create: number; destroy: number };
}

/** `weight` times the part of an operator that changes twice Sz by `projection`. */
export interface Component {
  operator: LocalOperator;
  projection: number;
  weight: number;
}

/** In hartree: an integral no larger is left out of an operator. */
export const SCREENING = 1e-11;

/** Twice Sz of α and of β. */
export const SPINS = [1, -1] as const;

function ladderOf(site: Site, irrep: number, spins: [number, number], elements: [number, number, number][][]): Ladder {
  const [create, destroy] = [1, -1].map((fermions, k) =>
    site.operator(
      chargeOf(fermions, spins[k], irrep),
      elements[k].map(([bra, ket, value]) => ({ bra, ket, value })),
    )!,
  );
  return {
    create: create.operator,
    destroy: destroy.operator,
    factors: { create: create.factor, destroy: destroy.factor },
  };
}

/** The states are empty, singly occupied (α and then β, without spin symmetry) and full, which is c†α c†β on the empty one. */
function orbitalOf(symmetry: Symmetry, irrep: number): { site: Site; ladders: Ladder[] } {
  const spins = symmetry === SPIN_SYMMETRY ? [1] : [1, -1];
  const site = new Site(symmetry, [chargeOf(0), ...spins.map((spin) => chargeOf(1, spin, irrep)), chargeOf(2)]);
  if (symmetry === SPIN_SYMMETRY) {
    // The annihilator is the spherical tensor (-cβ, cα).
    const elements: [number, number, number][][] = [
      [
        [1, 0, 1],
        [2, 1, -Math.SQRT2],
      ],
      [
        [0, 1, Math.SQRT2],
        [1, 2, 1],
      ],
    ];
    return { site, ladders: [ladderOf(site, irrep, [1, 1], elements)] };
  }
  const ladders = spins.map((spin, k) =>
    ladderOf(
      site,
      irrep,
      [spin, -spin],
      [
        [
          [1 + k, 0, 1],
          [3, 2 - k, spin],
        ],
        [
          [0, 1 + k, 1],
          [2 - k, 3, spin],
        ],
      ],
    ),
  );
  return { site, ladders };
}

export class ElectronChain {
  readonly symmetry: Symmetry;
  readonly sites: Site[];
  /** The number of each orbital's site. */
  readonly places: number[];
  private readonly ladders: Ladder[][];

  /** `order` lists the orbitals along the chain. All methods take orbitals, not sites. */
  constructor(
    readonly irreps: readonly number[],
    readonly spin: SpinTreatment = "su2",
    readonly order: readonly number[] = [...irreps.keys()],
  ) {
    this.symmetry = spin === "su2" ? SPIN_SYMMETRY : abelianSymmetry();
    const kinds = new Map(irreps.map((irrep) => [irrep, orbitalOf(this.symmetry, irrep)]));
    this.sites = order.map((orbital) => kinds.get(irreps[orbital])!.site);
    this.places = irreps.map((_, orbital) => order.indexOf(orbital));
    this.ladders = irreps.map((irrep) => kinds.get(irrep)!.ladders);
  }

  /** [site][state], for electrons that fill each spin orbital independently with these mean occupations. */
  likelihoods(occupations: ArrayLike<number>): number[][] {
    return this.sites.map(({ states }, site) => {
      const half = occupations[this.order[site]] / 2;
      return states.map((state) => half ** fermionsOf(state) * (1 - half) ** (2 - fermionsOf(state)));
    });
  }

  /** The operator that creates or destroys one electron with twice Sz equal to `spin`. */
  ladder(orbital: number, creates: boolean, spin: number): Component {
    const { create, destroy, factors } = this.ladders[orbital][this.spin === "sz" && spin < 0 ? 1 : 0];
    if (creates) return { operator: create, projection: spin, weight: factors.create };
    return { operator: destroy, projection: -spin, weight: (this.spin === "su2" ? spin : 1) * factors.destroy };
  }

  /** How much of the charge `total` lies in a product of two components, each a charge and twice its projection. */
  coupling(a: Charge, alpha: number, b: Charge, beta: number, total: Charge): number {
    if (this.spin === "sz") return 1;
    return clebschGordan(spinOf(a) / 2, alpha / 2, spinOf(b) / 2, beta / 2, spinOf(total) / 2);
  }

  /** E_pq, or with `isSpin` an operator whose matrix element between states with Ms = S is that of α less β times `spinFactor`. */
  excitation(p: number, q: number, visit: Visitor, isSpin = false): void {
    const irrep = this.irreps[p] ^ this.irreps[q];
    this.ladders[q].forEach(({ destroy, factors }, k) => {
      const total = chargeOf(0, isSpin && this.spin === "su2" ? 2 : 0, irrep);
      const weight = this.spin === "su2" ? (isSpin ? 1 : -1) * Math.SQRT2 : isSpin && k > 0 ? -1 : 1;
      visit(weight * factors.create * factors.destroy, [
        { site: this.places[q], operator: destroy, total: destroy.charge },
        { site: this.places[p], operator: this.ladders[p][k].create, total },
      ]);
    });
  }

  /** Turns a reduced matrix element of the spin form of `excitation` into that between states with Ms = S. */
  spinFactor(charge: Charge): number {
    const spin = spinOf(charge) / 2;
    return this.spin === "su2" ? clebschGordan(spin, spin, 1, 0, spin) : 1;
  }

  /** E_pq E_rs - δ_qr E_ps, which is E_rs between the two operators of E_pq. */
  doubleExcitation(p: number, q: number, r: number, s: number, visit: Visitor): void {
    const { symmetry } = this;
    this.excitation(p, q, (outerWeight, [first, last]) =>
      this.excitation(r, s, (innerWeight, [second, third]) => {
        const [afterThree] = symmetry.fuse(first.total, third.total);
        const [total] = symmetry.fuse(last.total, third.total);
        for (const afterTwo of symmetry.fuse(first.total, second.total)) {
          const overlap = regroup(
            symmetry,
            first.total,
            second.total,
            afterTwo,
            third.operator.charge,
            third.total,
            afterThree,
          );
          visit(outerWeight * innerWeight * overlap, [
            first,
            { ...second, total: afterTwo },
            { ...third, total: afterThree },
            { ...last, total },
          ]);
        }
      }),
    );
  }

  /** Calls `visit` for each p, q, r, s of the given irrep, leaving out those that exchanging the two pairs would give. */
  forEachQuadruple(irrep: number, visit: (p: number, q: number, r: number, s: number) => void): void {
    const { irreps } = this;
    const n = irreps.length;
    for (let first = 0; first < n * n; first++) {
      const [p, q] = [Math.floor(first / n), first % n];
      for (let second = 0; second <= first; second++) {
        const [r, s] = [Math.floor(second / n), second % n];
        if ((irreps[p] ^ irreps[q] ^ irreps[r] ^ irreps[s]) === irrep) visit(p, q, r, s);
      }
    }
  }

  /** Without its constant, and without the integrals that are no larger than `screening`. */
  hamiltonian(integrals: ActiveHamiltonian, screening = 0): OperatorSum {
    const sum = new OperatorSum(new OperatorStrings(this.sites));
    const times =
      (value: number): Visitor =>
      (weight, product) =>
        sum.add(value * weight, product);
    this.irreps.forEach((irrep, p) =>
      this.irreps.forEach((other, q) => irrep === other && this.excitation(p, q, times(at(integrals.one, p, q)))),
    );
    this.forEachQuadruple(0, (p, q, r, s) => {
      const value = twoElectronIntegral(integrals, p, q, r, s);
      if (Math.abs(value) > screening) this.doubleExcitation(p, q, r, s, times(p === r && q === s ? value / 2 : value));
    });
    return sum;
  }
}
