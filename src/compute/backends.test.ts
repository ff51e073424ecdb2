// One suite for both back ends. Every expected value comes from plain loops in this file.
import fc from "fast-check";
import { afterEach, beforeAll, describe, expect, test } from "vitest";
import { expectClose, randomVector } from "../testing/numbers.ts";
import { chooseBackend } from "./backend-choice.ts";
import { cpu } from "./cpu/runtime.ts";
import { GemmPlan } from "./gemm-plan.ts";
import { Queue } from "./queue.ts";
import { Scope } from "./scope.ts";
import { sizeOf } from "./tensor.ts";

function loopEinsum(subscripts, extents, operands) {
  const [left, output] = subscripts.split("->");
  const inputs = left.split(",");
  const letters = [...new Set(inputs.join(""))];
  const result = new Float64Array(sizeOf([...output].map((letter) => extents[letter])));
  const at = {};
  const place = (indices) => [...indices].reduce((flat, letter) => flat * extents[letter] + at[letter], 0);
  const loop = (depth) => {
    if (depth === letters.length) {
      result[place(output)] += inputs.reduce((product, indices, n) => product * operands[n][place(indices)], 1);
    } else
      for (at[letters[depth]] = 0; at[letters[depth]] < extents[letters[depth]]; at[letters[depth]]++) loop(depth + 1);
  };
  loop(0);
  return result;
}

async function checkEinsum(scope, subscripts, extents, tolerance) {
  const shapes = subscripts
    .split("->")[0]
    .split(",")
    .map((indices) => [...indices].map((letter) => extents[letter]));
  const values = shapes.map((shape, operand) => randomVector(sizeOf(shape), operand + 1));
  const result = scope.einsum(subscripts, ...values.map((data, operand) => scope.tensor(data, shapes[operand])));
  expectClose(await scope.read(result), loopEinsum(subscripts, extents, values), tolerance);
}

describe.each(["cpu", "gpu", "mixed"])("the %s back end", (name) => {
  let queue;
  let bytesAtStart;
  beforeAll(async () => {
    queue = (await chooseBackend(name === "cpu" ? "cpu" : "gpu")).queue;
    let turn = 0;
    if (name === "mixed") queue = new Queue(queue.gpu, () => turn++ % 3 !== 0);
    bytesAtStart = cpu().heap.bytesInUse;
  });
  afterEach(async () => {
    await queue.settled();
    expect(cpu().heap.bytesInUse).toBe(bytesAtStart);
    expect(queue.gpu?.device.bytesInUse ?? 0).toBe(0);
  });

  test.each([
    ["ik,kj->ij", { i: 67, j: 281, k: 33 }],
    ["ki,jk->ji", { i: 18, j: 21, k: 300 }],
    ["ik,jk->ij", { i: 9, j: 14, k: 9001 }],
    ["ij,j->i", { i: 41, j: 131 }],
    ["i,ij->j", { i: 43, j: 77 }],
    ["i,i->", { i: 600001 }],
    ["pik,pkj->pij", { p: 5, i: 6, j: 7, k: 8 }],
    ["pqrs,pi,qj,rk,sl->ijkl", { p: 3, q: 4, r: 3, s: 2, i: 2, j: 3, k: 2, l: 3 }],
    ["abc->cab", { a: 40, b: 3, c: 50 }],
    ["iij->j", { i: 5, j: 4 }],
    ["ik,kj->ij", { i: 3, j: 4, k: 0 }],
    ["ik,kj->ij", { i: 0, j: 4, k: 2 }],
  ])("contracts %s over %o", async (subscripts, extents) => {
    using scope = new Scope(queue);
    await checkEinsum(scope, subscripts, extents, 1e-14 * Math.max(...Object.values(extents)));
  });

  test("agrees with loops on random subscripts", async () => {
    const indices = fc.array(fc.constantFrom(..."abcde"), { maxLength: 4 }).map((letters) => letters.join(""));
    const sizes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 5, maxLength: 5 });
    const order = fc.shuffledSubarray([..."abcde"]);
    await fc.assert(
      fc.asyncProperty(fc.array(indices, { minLength: 1, maxLength: 3 }), order, sizes, async (inputs, kept, size) => {
        using scope = new Scope(queue);
        const output = kept.filter((letter) => inputs.join("").includes(letter)).join("");
        const extents = Object.fromEntries([..."abcde"].map((letter, n) => [letter, size[n]]));
        await checkEinsum(scope, `${inputs.join()}->${output}`, extents, 1e-12);
      }),
      { seed: 7, numRuns: name === "cpu" ? 400 : 60 },
    );
  });

  test("multiplies in f32 only when allowed", async () => {
    using scope = new Scope(queue, "fast");
    await checkEinsum(scope, "ik,kj->ij", { i: 70, j: 131, k: 50 }, name === "cpu" ? 1e-13 : 1e-5);
  });

  test("keeps f64 accuracy over rows of very different size", async () => {
    using scope = new Scope(queue);
    const a = randomVector(20 * 40, 1).map((value, index) => value * 1e10 ** (Math.floor(index / 40) - 10));
    const b = randomVector(40 * 20, 2);
    const product = await scope.read(scope.einsum("ik,kj->ij", scope.tensor(a, [20, 40]), scope.tensor(b, [40, 20])));
    const unscale = (value, index) => value / 1e10 ** (Math.floor(index / 20) - 10);
    expectClose(product.map(unscale), loopEinsum("ik,kj->ij", { i: 20, j: 20, k: 40 }, [a, b]).map(unscale), 2e-14);
  });

  test.each([30, 151])("adds a symmetric product of order %i to a target that is not symmetric", async (n) => {
    using scope = new Scope(queue);
    const [x, start] = [randomVector(n * 70, 1), randomVector(n * n, 2)];
    const [tensor, target] = [scope.tensor(x, [70, n]), scope.tensor(start, [n, n])];
    scope.addEinsum(target, -2, "ki,kj->ij", tensor, tensor);
    const expected = loopEinsum("ki,kj->ij", { i: n, j: n, k: 70 }, [x, x]).map((value, at) => start[at] - 2 * value);
    expectClose(await scope.read(target), expected, 1e-13);
  });

  test("adds into a transposed slice and leaves the rest alone", async () => {
    using scope = new Scope(queue);
    const target = scope.filled([3, 4], 1);
    const [a, b] = [scope.tensor([1, 2, 3, 4], [2, 2]), scope.tensor([1, 0, 2, 0, 1, 3], [2, 3])];
    scope.addEinsum(target.slice(1, 1, 3).transpose(), 10, "ik,kj->ij", a, b);
    expect([...(await scope.read(target))]).toEqual([1, 11, 31, 1, 1, 21, 41, 1, 1, 81, 181, 1]);
  });

  test("adds, scales, multiplies and divides to the last digits", async () => {
    using scope = new Scope(queue);
    const x = randomVector(500, 1).map((value, index) => value * 10 ** ((index % 41) - 20));
    const y = randomVector(500, 2).map((value, index) => (index % 7 ? value * 10 ** ((index % 13) - 6) : x[index]));
    const [a, b] = [scope.tensor(x), scope.tensor(y)];
    const difference = scope.copy(a);
    scope.add(difference, b, -1);
    const results = [
      [difference, (p, q) => p - q],
      [scope.copy(a, Math.PI), (p) => Math.PI * p],
      [scope.einsum("i,i->i", a, b), (p, q) => p * q],
      [scope.divide(a, b), (p, q) => p / q],
    ];
    for (const [tensor, formula] of results) {
      const errors = (await scope.read(tensor)).map((value, i) => (value - formula(x[i], y[i])) / (value || 1));
      expectClose(errors, new Float64Array(500), 5e-16);
    }
  });

  test("sums the products of a group and gathers operands through a table", async () => {
    using scope = new Scope(queue);
    const [a, b] = [randomVector(400, 1), randomVector(400, 2)];
    const table = randomVector(600, 3).map((value) => Math.floor(150 * (value + 1)));
    const shape = { aRow: 7, aColumn: 1, bRow: 1, bColumn: 9 };
    const tasks = [
      { ...shape, m: 5, n: 6, k: 7, a: 0, b: 3, c: 0, cRow: 6, factor: 2, table: 0 },
      { ...shape, m: 9, n: 10, k: 3, a: 20, b: 50, c: 30, cRow: 10, factor: 1, table: 200 },
      { ...shape, m: 5, n: 6, k: 4, a: 70, b: 11, c: 0, cRow: 6, factor: -0.3, table: 100 },
    ];
    const elements = {
      none: (t, i, j, k) => a[t.a + 7 * i + k] * b[t.b + k + 9 * j],
      depth: (t, i, j, k) => a[t.a + table[t.table + 2 * k] + i] * b[t.b + table[t.table + 2 * k + 1] + j],
      elements: (t, i, j, k) => a[t.a + 7 * i + k] * b[t.b + table[t.table + 9 * j + k]],
    };
    for (const [gather, element] of Object.entries(elements)) {
      const expected = new Float64Array(120);
      for (const t of tasks) {
        for (let flat = 0; flat < t.m * t.n * t.k; flat++) {
          const [i, j, k] = [flat % t.m, Math.floor(flat / t.m) % t.n, Math.floor(flat / (t.m * t.n))];
          expected[t.c + i * t.cRow + j] += t.factor * element(t, i, j, k);
        }
      }
      const out = scope.filled([120], NaN);
      const plan = new GemmPlan(tasks, { gather: gather === "none" ? undefined : gather });
      scope.gemm(plan, scope.tensor(a), scope.tensor(b), out, scope.table(table));
      expectClose(await scope.read(out), expected, 1e-14);
    }
  });

  test("sums many small products in single precision, and clears a stretch", async () => {
    using scope = new Scope(queue, "fast");
    const [a, b] = [randomVector(400, 1), randomVector(400, 2)];
    const tasks = Array.from({ length: 180 }, (_, t) => ({
      ...{ m: 1 + ((t % 90) % 7), n: 1 + ((t % 90) % 6), k: t % 5, aRow: 7, aColumn: 2, bRow: 1, bColumn: 9 },
      ...{ a: t, b: 200 - t, c: 42 * (t % 90), cRow: 6, factor: 1 - t / 100 },
    }));
    const expected = new Float64Array(42 * 90).fill(1).fill(0, 5, 50);
    for (const t of tasks) {
      for (let flat = 0; flat < t.m * t.n * t.k; flat++) {
        const [i, j, k] = [flat % t.m, Math.floor(flat / t.m) % t.n, Math.floor(flat / (t.m * t.n))];
        expected[t.c + 6 * i + j] += t.factor * a[t.a + 7 * i + 2 * k] * b[t.b + k + 9 * j];
      }
    }
    const [out, left, right] = [scope.filled([42 * 90], 1), scope.tensor(a), scope.tensor(b)];
    scope.gemm(new GemmPlan([{ ...tasks[0], n: 45, c: 5 }]), left, right, out);
    scope.gemm(new GemmPlan(tasks, { accumulate: true }), left, right, out);
    expectClose(await scope.read(out), expected, name === "cpu" ? 1e-14 : 1e-6);
  });

  test.each([0.9, 0.05])("multiplies by a sparse matrix of density %f", async (density) => {
    using scope = new Scope(queue);
    const dense = randomVector(23 * 31, 1).map((value) => (Math.abs(value) < density ? value : 0));
    const entries = [...dense.keys()].filter((at) => dense[at] !== 0);
    const starts = Array.from({ length: 24 }, (_, row) => entries.filter((at) => at < 31 * row).length);
    const values = entries.map((at) => dense[at]);
    const matrix = scope.sparse({ columns: 31, starts, indices: entries.map((at) => at % 31), values });
    const source = randomVector(19 * 31, 2);
    const target = scope.zeros([23, 19]);
    scope.addSparse(target, matrix, scope.tensor(source, [19, 31]).transpose());
    expectClose(await scope.read(target), loopEinsum("rc,jc->rj", { r: 23, c: 31, j: 19 }, [dense, source]), 1e-14);
  });

  test("refuses shapes that do not fit, and tensors whose scope has ended", () => {
    using scope = new Scope(name === "mixed" ? undefined : queue);
    expect(() => scope.einsum("ij,jk->ik", scope.zeros([2, 3]), scope.zeros([4, 2]))).toThrow(/Operand 2/);
    const inner = scope.child();
    const expired = inner.zeros([2]);
    inner[Symbol.dispose]();
    expect(() => scope.copy(expired)).toThrow(/after its scope ended/);
  });
});
