/**
 * The closed and virtual orbitals that label an excitation. Two like orbitals are combined into an even or an odd pair,
 * and the metric and H0 then have a block for each parity, the same for all labels.
 */
import { range } from "../../math/vector.ts";
import type { ExcitationClass } from "./classes.ts";
import type { Parities } from "./contraction.ts";
import type { OrbitalIntegrals } from "./integrals.ts";
import type { OrbitalBlock } from "./reference.ts";

/** Each tuple of orbitals is `weights[0]` times its place among all tuples, plus `weights[1]` times its mirror image's. */
interface Tuples {
  count: number;
  orbitals: number[][];
  places: [Int32Array, Int32Array];
  weights: [Float64Array, Float64Array];
  levels: Float64Array;
  irreps: Int32Array;
}

function tuplesOf({ levels, irreps }: OrbitalBlock, length: number, parity: number): Tuples {
  const n = irreps.length;
  const pairs = (): number[][] => range(0, n).flatMap((p) => range(0, parity > 0 ? p + 1 : p).map((q) => [p, q]));
  const orbitals = length === 2 ? pairs() : length === 1 ? range(0, n).map((p) => [p]) : [[]];
  const placeOf = (tuple: number[]): number => tuple.reduce((place, p) => place * n + p, 0);
  const isSplit = (tuple: number[]): boolean => length === 2 && tuple[0] !== tuple[1];
  return {
    count: orbitals.length,
    orbitals,
    places: [Int32Array.from(orbitals, placeOf), Int32Array.from(orbitals, (tuple) => placeOf(tuple.toReversed()))],
    weights: [
      Float64Array.from(orbitals, (tuple) => (isSplit(tuple) ? Math.SQRT1_2 : 1)),
      Float64Array.from(orbitals, (tuple) => (isSplit(tuple) ? parity * Math.SQRT1_2 : 0)),
    ],
    levels: Float64Array.from(orbitals, (tuple) => tuple.reduce((total, p) => total + levels[p], 0)),
    irreps: Int32Array.from(orbitals, (tuple) => tuple.reduce((total, p) => total ^ irreps[p], 0)),
  };
}

/** In the class of two holes and two particles, only like parities survive. */
export function paritiesOf({ holes, particles }: ExcitationClass): Parities[] {
  return holes < 2 && particles < 2
    ? [[1, 1]]
    : [
        [1, 1],
        [holes === 2 ? -1 : 1, particles === 2 ? -1 : 1],
      ];
}

/** The labels of one class and parity, numbered [hole tuple, particle tuple]. */
export class Labels {
  readonly count: number;
  private readonly holes: Tuples;
  private readonly particles: Tuples;
  private readonly allParticles: number;

  constructor(
    private readonly integrals: OrbitalIntegrals,
    excitation: ExcitationClass,
    parities: Parities,
  ) {
    this.holes = tuplesOf(integrals.block("c"), excitation.holes, parities[0]);
    this.particles = tuplesOf(integrals.block("v"), excitation.particles, parities[1]);
    this.count = this.holes.count * this.particles.count;
    this.allParticles = integrals.size("v") ** excitation.particles;
  }

  /** Visits each label with its Σ ε_virtual - Σ ε_closed, its irrep, and a place that both parities share. */
  forEach(visit: (label: number, gap: number, irrep: number, place: number) => void): void {
    const { holes, particles, allParticles } = this;
    for (let h = 0, label = 0; h < holes.count; h++) {
      for (let p = 0; p < particles.count; p++, label++) {
        const place = holes.places[0][h] * allParticles + particles.places[0][p];
        visit(label, particles.levels[p] - holes.levels[h], holes.irreps[h] ^ particles.irreps[p], place);
      }
    }
  }

  /** The numbers of the orbitals that a label empties and fills. */
  orbitalsOf(label: number): { from: number[]; to: number[] } {
    const { holes, particles, integrals } = this;
    return {
      from: holes.orbitals[Math.floor(label / particles.count)].map((p) => integrals.block("c").numbers[p]),
      to: particles.orbitals[label % particles.count].map((p) => integrals.block("v").numbers[p]),
    };
  }

  /** [label, x] from [holes, particles, x]. */
  pack(whole: Float64Array, width: number): Float64Array {
    const packed = new Float64Array(this.count * width);
    this.connect(whole, packed, width, false);
    return packed;
  }

  addUnpacked(whole: Float64Array, packed: Float64Array, width: number): void {
    this.connect(whole, packed, width, true);
  }

  private connect(whole: Float64Array, packed: Float64Array, width: number, unpacks: boolean): void {
    const { holes, particles, allParticles } = this;
    const [[firsts, seconds], [firstWeights, secondWeights]] = [particles.places, particles.weights];
    for (let h = 0; h < holes.count; h++) {
      for (const image of [0, 1]) {
        const [weight, origin] = [holes.weights[image][h], holes.places[image][h] * allParticles];
        for (let p = 0, k = h * particles.count * width; weight !== 0 && p < particles.count; p++) {
          const first = (origin + firsts[p]) * width;
          const second = (origin + seconds[p]) * width;
          const a = weight * firstWeights[p];
          const b = weight * secondWeights[p];
          for (let x = 0; x < width; x++, k++) {
            if (unpacks) {
              whole[first + x] += a * packed[k];
              whole[second + x] += b * packed[k];
            } else packed[k] += a * whole[first + x] + b * whole[second + x];
          }
        }
      }
    }
  }
}
