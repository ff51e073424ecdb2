import fc from "fast-check";
import { expect, test } from "vitest";
import { readXyz } from "../../formats/xyz.ts";
import { at, inBasis } from "../../math/matrix.ts";
import { BENZENE, moleculeWithBasis, moved, WATER } from "../../testing/systems.ts";
import { buildBasis } from "../basis/basis.ts";
import { distance } from "../geometry.ts";
import { orbitalSpace } from "../hamiltonian.ts";
import { CoulombIntegrals } from "../integrals/coulomb.ts";
import { detectSymmetry } from "./detect.ts";

const ring = (symbol, count, radius, z, turn = 0) =>
  Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / count + turn)
    .map((angle) => `${symbol} ${radius * Math.cos(angle)} ${radius * Math.sin(angle)} ${z}`)
    .join("\n");
const ETHYLENE = "C 0.667 0 0\nC -0.667 0 0\nH 1.24 0.92 0\nH 1.24 -0.92 0\nH -1.24 0.92 0\nH -1.24 -0.92 0";

test.each([
  ["an atom", "Ne 0 0 0", "D2h"],
  ["nitrogen", "N 0 0 0\nN 0 0 1.1", "D2h"],
  ["carbon monoxide", "C 0 0 0\nO 0 0 1.1", "C2v"],
  ["an atom beside its ghost", "He 0 0 0\n@He 0 0 3", "C2v"],
  ["water", WATER, "C2v"],
  ["ammonia", `N 0 0 0\n${ring("H", 3, 0.94, 0.38)}`, "Cs"],
  ["borane", `B 0 0 0\n${ring("H", 3, 1.19, 0)}`, "C2v"],
  ["methane", "C 0 0 0\nH .63 .63 .63\nH -.63 -.63 .63\nH -.63 .63 -.63\nH .63 -.63 -.63", "C2v"],
  ["staggered ethane", `C 0 0 .76\nC 0 0 -.76\n${ring("H", 3, 1, 1.2)}\n${ring("H", 3, 1, -1.2, Math.PI)}`, "C2h"],
  ["twisted ethylene", `C 0 0 .67\nC 0 0 -.67\n${ring("H", 2, 0.9, 1.2, 0.2)}\n${ring("H", 2, 0.9, -1.2, -0.2)}`, "D2"],
  ["hydrogen peroxide", "O 0 .73 0\nO 0 -.73 0\nH .8 .9 .48\nH -.8 -.9 .48", "C2"],
  ["a centrosymmetric cluster", "O 1 0 .2\nO -1 0 -.2\nH .3 1 0\nH -.3 -1 0\nF 0 .4 1.5\nF 0 -.4 -1.5", "Ci"],
  ["sulfur hexafluoride", `S 0 0 0\nF 0 0 1.56\nF 0 0 -1.56\n${ring("F", 4, 1.56, 0)}`, "D2h"],
  ["benzene", BENZENE, "D2h"],
  ["a chiral molecule", "C 0 0 0\nH 0 0 1.1\nF 1.3 0 -.4\nCl -.8 1.4 -.6\nBr -.9 -1.6 -.6", "C1"],
  ["slightly bent water", "O 0 0 0.1173\nH 0 0.7572 -0.4692\nH 0 -0.7622 -0.4692", "Cs"],
])("%s has the same group in any orientation, even typed to four decimals", (_, xyz, name) => {
  const angle = fc.double({ min: -3, max: 3, noNaN: true });
  const property = fc.property(fc.tuple(angle, angle, angle), (angles) => {
    const given = readXyz(moved(xyz, angles, [1, 2, 3], 4));
    const { group, atoms } = detectSymmetry(given);
    expect(group.name).toBe(name);
    atoms.forEach((atom, k) => expect(distance(atom.position, given[k].position)).toBeLessThan(1e-3));
  });
  fc.assert(property, { seed: 3, numRuns: 25 });
});

// The counts are the textbook reductions of the atomic orbitals, in Mulliken's axes.
test.each([
  [WATER, "cc-pVDZ", false, { A1: 11, A2: 2, B1: 4, B2: 7 }],
  [WATER, "cc-pVDZ", true, { A1: 12, A2: 2, B1: 4, B2: 7 }],
  [ETHYLENE, "STO-3G", false, { Ag: 4, B1u: 4, B2u: 2, B3g: 2, B3u: 1, B2g: 1 }],
  ["N 0 0 0\nN 0 0 1.1", "cc-pVTZ", false, { Ag: 13, B1u: 13, B2u: 7, B3u: 7, B2g: 7, B3g: 7, B1g: 3, Au: 3 }],
])("a turned molecule's orbitals fall into the right irreps", async (xyz, name, cartesian, expected) => {
  const { atoms, basis } = await moleculeWithBasis(moved(xyz, [0.4, 1.3, -2]), name, cartesian);
  const { group, orthonormal } = orbitalSpace(basis, detectSymmetry(atoms));
  const counts = {};
  for (const irrep of orthonormal.irreps) counts[group.irreps[irrep]] = (counts[group.irreps[irrep]] ?? 0) + 1;
  expect(counts).toEqual(expected);
});

test.each([false, true])("the nuclei do not couple irreps, through h functions (Cartesian: %s)", (cartesian) => {
  const symmetry = detectSymmetry(readXyz(moved(WATER, [0.4, 1.3, -2], [0, 0, 0], 4)));
  const basis = buildBasis(
    symmetry.atoms,
    () => [3, 4, 5].map((l) => ({ l, exponents: [1 + l], contractions: [[1]] })),
    cartesian,
  );
  const { coefficients, irreps } = orbitalSpace(basis, symmetry).orthonormal;
  using integrals = new CoulombIntegrals(basis);
  const attraction = inBasis(
    integrals.attraction(symmetry.atoms.map((atom) => ({ ...atom, charge: atom.element }))),
    coefficients,
  );
  const coupling = irreps.flatMap((left, p) =>
    irreps.map((right, q) => (left === right ? 0 : Math.abs(at(attraction, p, q)))),
  );
  expect(new Set(irreps).size).toBe(4);
  expect(coupling.reduce((a, b) => Math.max(a, b))).toBeLessThan(1e-9);
});
