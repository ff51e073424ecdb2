import type { Scope } from "./scope.ts";
import type { Tensor } from "./tensor.ts";

/** A matrix cut into runs of rows that each fit a GPU's largest buffer, so that it can stay on the device. */
export class RowPanels {
  private readonly panels: Tensor[] = [];
  private readonly rows: number;

  constructor(
    owner: Scope,
    { data, rows, columns }: { data: Float64Array; rows: number; columns: number },
    mostElements: number = owner.largestTensor,
  ) {
    this.rows = rows;
    const height = Math.max(1, Math.floor(mostElements / columns));
    for (let start = 0; start < rows; start += height) {
      const end = Math.min(rows, start + height);
      this.panels.push(owner.tensor(data.subarray(start * columns, end * columns), [end - start, columns]));
    }
  }

  /** The matrix times `right`. */
  times(scope: Scope, right: Tensor): Tensor {
    if (this.panels.length === 1) return scope.einsum("ij,jk->ik", this.panels[0], right);
    const product = scope.empty([this.rows, right.shape[1]]);
    let start = 0;
    for (const panel of this.panels) {
      using work = scope.child();
      work.assign(product.slice(0, start, (start += panel.shape[0])), work.einsum("ij,jk->ik", panel, right));
    }
    return product;
  }
}
