import { expect, test } from "vitest";
import { expectClose } from "../testing/numbers.ts";
import { randomSpinorIntegrals } from "../testing/relativity.ts";
import { readSpinorFcidump, writeSpinorFcidump } from "./fcidump-spinors.ts";

const HEADER = "&FCI NORB=2,NELEC=1,TREL=.TRUE. /\n";
const END = "-1.0 0.0 1 1 0 0\n0.5 0.0 0 0 0 0\n";

test("a written file reads back", () => {
  const hamiltonian = randomSpinorIntegrals(4, 1).within(4);
  const read = readSpinorFcidump(writeSpinorFcidump({ hamiltonian, electrons: 3 }));
  const numbers = ({ constant, one, two }) => [
    constant,
    ...[one.re, one.im, two.re, two.im].flatMap(({ data }) => [...data]),
  ];
  expectClose(numbers(read.hamiltonian), numbers(hamiltonian), 1e-14);
  expect(read.electrons).toBe(3);
});

test("integrals that symmetry gives are filled in, and brackets or a missing imaginary part are read", () => {
  const { one, two } = readSpinorFcidump(`${HEADER}(0.1,0.2) 1 2 1 1\n0.3 2 2 0 0\n${END}`).hamiltonian;
  expect([two.im.data[4], two.im.data[1], two.im.data[8], two.im.data[2]]).toEqual([0.2, 0.2, -0.2, -0.2]);
  expect([...one.re.data]).toEqual([-1, 0, 0, 0.3]);
  expect(readSpinorFcidump("&FCI NORB=2,NELEC=2 /\n")).toBeUndefined();
});

test.each([
  [`${HEADER}0.1 0.2 1 2 0 0\n0.1 0.2 2 1 0 0\n${END}`, /Line 3 .*chemists' notation/],
  [`${HEADER}0.1 0.2 1 1 1 1\n${END}`, /Line 2 .*chemists' notation/],
  [`${HEADER}0.1 0.2 1 3 1 1\n${END}`, /Line 2 .*NORB = 2/],
  [`${HEADER}0.1 0.0 1 1 1`, /Line 2 .*cut short/],
  [`${HEADER}0.1 0.0 1 1 1 1`, /cut short/],
  [`${HEADER}${END}${END}`, /given twice/],
  [HEADER.replace("2", "100"), /100 spinors; the limit is 64/],
])("%j is refused", (text, message) => {
  expect(() => readSpinorFcidump(text)).toThrow(message);
});
