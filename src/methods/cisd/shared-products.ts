/**
 * Lets the eigensolvers of all irreps share their products. The blocks are dense over every irrep and H mixes none, so
 * one product with the sum of their vectors serves them all. The Cholesky vectors keep the symmetry only to their
 * threshold, which makes a shared product a rough one: an exact product is done alone.
 */
import type { SpinSector } from "./spin-sector.ts";

export interface ProductRequest {
  sector: SpinSector;
  vector: Float64Array;
  result: Float64Array;
  isExact: boolean;
}

export class SharedProducts {
  private waiting: (ProductRequest & { settle: (product: Promise<void>) => void })[] = [];

  constructor(
    private solvers: number,
    private readonly multiply: (requests: ProductRequest[]) => Promise<void>,
  ) {}

  request(request: ProductRequest): Promise<void> {
    return new Promise((settle) => {
      this.waiting.push({ ...request, settle });
      this.serveIfAllWait();
    });
  }

  /** Every solver calls this when it ends, so that the others do not wait for it. */
  leave(): void {
    this.solvers--;
    this.serveIfAllWait();
  }

  private serveIfAllWait(): void {
    if (this.solvers === 0 || this.waiting.length < this.solvers) return;
    const exact = this.waiting.find(({ isExact }) => isExact);
    const served = exact ? [exact] : this.waiting;
    this.waiting = this.waiting.filter((request) => !served.includes(request));
    const product = this.multiply(served);
    for (const { settle } of served) settle(product);
  }
}
