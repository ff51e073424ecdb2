import { create } from "zustand";
import type { Basis } from "../../chemistry/basis/basis.ts";
import type { ScanPoint } from "../../jobs/scan/scan-result.ts";

export interface ScanCursor {
  point: ScanPoint;
  /** On the point's atoms. */
  basis: Basis;
  /** Such as "r(N1-N2) = 1.20 Å". */
  caption: string;
}

/** The point of a scan that the user is pointing at. While there is one, the 3D view and the orbital list show it. */
export const useScanCursor = create<{ cursor?: ScanCursor }>(() => ({}));
