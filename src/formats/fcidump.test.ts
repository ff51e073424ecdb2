import fc from "fast-check";
import { expect, test } from "vitest";
import { Task } from "../compute/task.ts";
import { fciSolver } from "../manybody/determinants/fci-solver.ts";
import { pairCount, pairIndex } from "../math/combinatorics.ts";
import { tabulate } from "../math/matrix.ts";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { readFcidump, writeFcidump } from "./fcidump.ts";

// Minimal-basis H2 at 1.4 bohr: Szabo and Ostlund, Modern Quantum Chemistry, sections 3.5.2 and 4.1.
const HEADER = " &FCI NORB=2,NELEC=2,MS2=0,\n ORBSYM=1,5,\n ISYM=1,\n /\n";
const BODY =
  "0.6746 1 1 1 1\n0.1813 2 1 2 1\n0.6636 2 2 1 1\n0.6975 2 2 2 2\n-1.2528 1 1 0 0\n-0.4756 2 2 0 0\n0.7143 0 0 0 0\n";
const H2 = HEADER + BODY;

test("H2 has its published energy", async () => {
  const { hamiltonian, ...request } = readFcidump(H2);
  const { states } = await fciSolver.solve(hamiltonian, { ...request, count: 1 }, { tolerance: 1e-8 }, new Task());
  expectClose(states[0].energy, -1.1373, 2e-4);
});

test.each([
  `&fci\nnorb=2,\nnelec=2,\nuhf=.false.,\norbsym=1*1,\n5\n&end\n0.6636 1 1 2 2\n-0.578 1 0 0 0\n${BODY}`,
  `$FCI NORB = 2 NELEC = 2 ORBSYM = 0,5 $END\n${BODY}`,
  `\ufeff${H2.replace(/\./g, ",").replace(/-/g, "−").replace(/\n/g, "\r\n")}\x1a`,
  H2.replace("0.6746 1 1 1 1", "6.746D-01,1,1,1,1"),
])("reads the dialect %#", (text) => expect(readFcidump(text).hamiltonian).toEqual(readFcidump(H2).hamiltonian));

test.each([
  [`${HEADER}0.1 2 1 1 1\n${BODY}`, /forbids an integral of size 1.0e-1/],
  [H2.replace("ORBSYM=1,5,", ""), /no ORBSYM/],
  [H2.replace("1,5,", "3*1"), /3 entries for 2/],
])("drops unusable symmetry %#", (text, note) => {
  const { hamiltonian, irrep, notes } = readFcidump(text);
  expect([hamiltonian.irreps, irrep, notes]).toEqual([[0, 0], undefined, [expect.stringMatching(note)]]);
});

test.each([
  [H2.replace("ISYM", "IUHF"), /Line 3 .*UHF/],
  [H2 + BODY, /Line 18 .*UHF/],
  [`${HEADER}(0.1,0.2) 1 1 1 1`, /Line 5 .*complex/],
  [`${HEADER}0.1 0.2 1 1 1 1`, /Line 5 .*complex/],
  [`${HEADER}0.1 3 1 1 1`, /Line 5 .*NORB/],
  [`${H2}0.5 1 1 2 2`, /Line 12 .*equivalent/],
  [H2.replace("NORB=2", "NORB=5000"), /limit is 128/],
  [H2.replace("MS2=0", "MS2=1"), /must be odd/],
])("refuses the fault %#", (text, message) => expect(() => readFcidump(text)).toThrow(message));

test("refuses a file cut at any place", () => {
  for (let end = 0; end < H2.length - 1; end++) expect(() => readFcidump(H2.slice(0, end))).toThrow(/FCIDUMP/);
});

test("reads back every digit that it writes", () => {
  const property = fc.property(fc.array(fc.nat(7), { minLength: 1, maxLength: 6 }), fc.nat(1000), (irreps, seed) => {
    const n = irreps.length;
    const values = randomVector(pairCount(pairCount(n)), seed);
    const symmetric = (labels) =>
      tabulate(labels.length, labels.length, (p, q) => (labels[p] === labels[q] ? values[pairIndex(p, q)] : 0));
    const products = irreps.flatMap((own, p) => irreps.slice(0, p + 1).map((other) => own ^ other));
    const hamiltonian = { irreps, constant: seed / 7, one: symmetric(irreps), two: symmetric(products) };
    const written = { hamiltonian, electrons: 1, multiplicity: 2, irrep: irreps[0] };
    expect(readFcidump(writeFcidump(written))).toEqual({ ...written, notes: [] });
  });
  fc.assert(property, { seed: 4 });
});
