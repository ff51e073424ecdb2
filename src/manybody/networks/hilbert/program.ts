/** Chains of grouped products. Those that do not depend on the trial vector run at once, and the others are recorded. */
import { GemmPlan, type GemmTask, GemmTaskList } from "../../../compute/gemm-plan.ts";
import type { Scope } from "../../../compute/scope.ts";
import type { Tensor } from "../../../compute/tensor.ts";
import { cleared } from "../boundary.ts";

/** A flat tensor. One that varies has numbers only while a program runs. */
export class Value implements Disposable {
  size = 0;
  varies = false;
  tensor?: Tensor;
  private owner?: Scope;

  static of(scope: Scope, numbers: Float64Array): Value {
    const value = new Value();
    value.owner = scope.child();
    return Object.assign(value, { size: numbers.length, tensor: value.owner.tensor(numbers) });
  }

  /** Room for so many more numbers, and where it starts. */
  reserve(count: number): number {
    return (this.size += count) - count;
  }

  /** Adds a product, to zeros if it is the first. */
  add(scope: Scope, plan: GemmPlan, a: Value, b: Value): void {
    this.owner ??= scope.child();
    this.tensor ??= scope.mayUseGpu ? cleared(this.owner, this.size, a.tensor!) : this.owner.zeros([this.size]);
    scope.gemm(plan, a.tensor!, b.tensor!, this.tensor);
  }

  [Symbol.dispose](): void {
    this.owner?.[Symbol.dispose]();
    this.owner = this.tensor = undefined;
  }
}

/** Plans copy their tasks, so this grows once and serves them all. */
const tasks = new GemmTaskList();

/** The plan of the tasks that `list` gives, if there are any. It must not make another plan meanwhile. */
export function planOf(list: (add: (task: GemmTask) => void) => void): GemmPlan | undefined {
  tasks.clear();
  list((task) => tasks.add(task));
  return tasks.count > 0 ? new GemmPlan(tasks, { accumulate: true }) : undefined;
}

export interface Product {
  plan?: GemmPlan;
  a: Value;
  b: Value;
}

export class Program implements Disposable {
  readonly input = Object.assign(new Value(), { varies: true });
  private readonly steps: { plan: GemmPlan; a: Value; b: Value; out: Value }[] = [];
  /** The last step that reads each value. */
  private readonly lastUses = new Map<Value, number>();
  /** Fixed values that end with the program. */
  private readonly adopted: Value[] = [];

  constructor(readonly scope: Scope) {}

  /** Adds products to `out`, which must have its full size. Either all of them vary or none. */
  add(out: Value, products: readonly Product[]): void {
    for (const { plan, a, b } of products) {
      if (!plan) continue;
      out.varies = a.varies || b.varies;
      if (!out.varies) out.add(this.scope, plan, a, b);
      else {
        for (const own of [a, b]) this.lastUses.set(own, this.steps.length);
        this.steps.push({ plan, a, b, out });
      }
    }
  }

  /** Frees a value that nothing more will be made of, as soon as no recorded step needs it. */
  release(value: Value): void {
    if (this.lastUses.has(value)) this.adopted.push(value);
    else value[Symbol.dispose]();
  }

  async run(input: Float64Array, output: Value, result: Float64Array): Promise<void> {
    using scope = this.scope.child();
    this.input.tensor = scope.tensor(input);
    try {
      this.steps.forEach(({ plan, a, b, out }, step) => {
        out.add(scope, plan, a, b);
        for (const own of [a, b]) if (own.varies && this.lastUses.get(own) === step) own[Symbol.dispose]();
      });
      if (output.tensor) await scope.read(output.tensor, result);
      else result.fill(0);
    } finally {
      for (const { out } of this.steps) out[Symbol.dispose]();
    }
  }

  [Symbol.dispose](): void {
    for (const value of this.adopted.splice(0)) value[Symbol.dispose]();
  }
}
