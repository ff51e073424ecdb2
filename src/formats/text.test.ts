import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { readBasisText } from "./basis-text.ts";
import { readJson } from "./json.ts";
import { decodeText, fieldsOf, parseNumber } from "./text.ts";

test("decodes the common encodings", () => {
  const text = "Å = 1\n";
  const wide = (prefix) => Buffer.from(prefix + text, "utf16le");
  const encoded = [
    Buffer.from(`\ufeff${text}\x1a`),
    Buffer.from(text, "latin1"),
    wide(""),
    wide("\ufeff"),
    wide("\ufeff").swap16(),
  ];
  for (const bytes of encoded) expect(decodeText(bytes)).toBe(text);
});

test("names what is not text", () => {
  expect(() => decodeText(gzipSync("H 0 0 0"))).toThrow(/gzip/);
  expect(() => decodeText(Uint8Array.of(127, 69, 76, 70, 2, 0, 1))).toThrow(/binary/);
});

test("reads numbers and fields", () => {
  expect(["1.0D-3", "1.0-100", "+.5", "3."].map(parseNumber)).toEqual([1e-3, 1e-100, 0.5, 3]);
  for (const word of ["", "1-100", "1.0-2", "0x10", "1e999", "NaN", "1.2.3"]) expect(parseNumber(word)).toBeUndefined();
  const lines = ["H 1,5 2", "H,1,5,2", "H 1, 5", "1.5-2.5", "0,1"];
  expect(lines.map((line) => fieldsOf(line).join(" "))).toEqual(["H 1.5 2", "H 1 5 2", "H 1 5", "1.5 -2.5", "0 1"]);
});

test.each(["H S\n1.5 0.25\n0.5 0.75", "****\r\nh 0\r\nS 2 1,00\r\n1,5 2,5D-1\r\n0,5;0,75\r\n****\x1a"])(
  "reads the basis %j",
  (text) => expect(readBasisText(text)).toEqual({ 1: [{ l: 0, exponents: [1.5, 0.5], contractions: [[0.25, 0.75]] }] }),
);

test("names the line of a fault in basis text and JSON", () => {
  expect(() => readBasisText("H 0\nS 2 1.0\n1.5 0.25")).toThrow(/Line 2 .*found 1/);
  expect(readJson('\ufeff{"a":1}\r\n\x1a', "job.json")).toEqual({ a: 1 });
  expect(() => readJson('{\n"a":1,\n}', "job.json")).toThrow(/Line 3 of job.json/);
  expect(() => readJson('{\n"a":1,\n"b":NaN,\n"c":2}', "job.json")).toThrow(/Line 3 of job.json.*token 'N'\.$/);
  expect(() => readJson('{\n"a":1,\n"b":', "job.json")).toThrow(/Line 3 of job.json/);
});
