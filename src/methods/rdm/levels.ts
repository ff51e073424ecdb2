/**
 * One description for molecules and atoms. A level is a set of spin orbitals that symmetry makes alike: a molecule's orbital is
 * a shell with l = 0, and in the highest-weight form the two spins of a shell are separate levels that carry no spin to couple.
 */
import { range } from "../../math/vector.ts";
import { phase } from "../../math/wigner.ts";

/** For an atom, the irrep is the parity. */
export interface Shell {
  l: number;
  irrep: number;
  /** For an atom, the principal quantum number. */
  n?: number;
}

/** The states over which the energy is minimised. */
export interface Sector {
  shells: readonly Shell[];
  electrons: number;
  multiplicity: number;
  /** The member of the spin multiplet with Ms = S, rather than the average of all. */
  isHighestWeight: boolean;
  /** Only for an atom. */
  angularMomentum?: number;
}

export interface Level extends Shell {
  shell: number;
  /** 1 for α, -1 for β, and 0 for both. */
  spin: number;
  /** The number of spin orbitals. */
  size: number;
}

/** The angular momenta to which two levels are coupled. S is 0 where the levels have no spin to couple. */
export interface Coupling {
  L: number;
  S: number;
}

/** A block of a matrix over pairs of levels. */
export interface Channel extends Coupling {
  irrep: number;
  /** Twice the pair's Ms, in the highest-weight form. */
  spin: number;
  pairs: [number, number][];
}

export function levelsOf({ shells, isHighestWeight }: Pick<Sector, "shells" | "isHighestWeight">): Level[] {
  return (isHighestWeight ? [1, -1] : [0]).flatMap((spin) =>
    shells.map((own, shell) => ({ ...own, shell, spin, size: (2 * own.l + 1) * (spin ? 1 : 2) })),
  );
}

/** The levels that a one-body operator connects, set by set. */
export function likeLevels(levels: readonly Level[]): number[][] {
  const keys = levels.map(({ l, irrep, spin }) => `${l} ${irrep} ${spin}`);
  return [...new Set(keys)].map((key) => range(0, levels.length).filter((a) => keys[a] === key));
}

export function couplingsOf(a: Level, b: Level): Coupling[] {
  return range(Math.abs(a.l - b.l), a.l + b.l + 1).flatMap((L) =>
    a.spin ? [{ L, S: 0 }] : [0, 1].map((S) => ({ L, S })),
  );
}

export function degeneracy({ L, S }: Coupling): number {
  return (2 * L + 1) * (2 * S + 1);
}

/** The sign that a coupled pair of particles takes when its two levels change places. */
export function swapPhase({ L, S }: Coupling, a: Level, b: Level): number {
  return phase(L + a.l + b.l + (a.spin ? 1 : S));
}

/** The blocks over pairs of particles a ≤ b, or over a particle a and a hole b. */
export function channelsOf(levels: readonly Level[], kind: "particles" | "particle-hole"): Channel[] {
  const channels = new Map<string, Channel>();
  const areParticles = kind === "particles";
  levels.forEach((first, a) => {
    for (const b of range(areParticles ? a : 0, levels.length)) {
      const second = levels[b];
      const [irrep, spin] = [first.irrep ^ second.irrep, first.spin + (areParticles ? 1 : -1) * second.spin];
      for (const coupling of couplingsOf(first, second)) {
        if (areParticles && a === b && swapPhase(coupling, first, second) < 0) continue;
        const key = `${coupling.L} ${coupling.S} ${irrep} ${spin}`;
        if (!channels.get(key)?.pairs.push([a, b])) channels.set(key, { ...coupling, irrep, spin, pairs: [[a, b]] });
      }
    }
  });
  return [...channels.values()].sort((x, y) => y.spin - x.spin || x.S - y.S || x.L - y.L || x.irrep - y.irrep);
}
