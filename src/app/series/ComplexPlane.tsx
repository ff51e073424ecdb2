import type { ReactNode } from "react";
import type { Complex } from "../../math/complex.ts";
import { Chart, type Stroke } from "../charts/Chart.tsx";
import { Circle, Dots, Label } from "../charts/marks.tsx";
import type { Point } from "../charts/scales.ts";

interface PlaneProps {
  label: string;
  reach?: number;
  legend?: Record<string, Stroke>;
  onDrag?: (z: Complex) => void;
  children?: ReactNode;
}

/** The plane of z, with the unit circle. A series converges at z = 1 if no branch point lies inside that. */
export function ComplexPlane({ label, reach = 1.3, legend, onDrag, children }: PlaneProps): ReactNode {
  const range: Point = [-reach, reach];
  return (
    <Chart
      {...{ label, legend }}
      x={{ label: "Re z", range }}
      y={{ label: "Im z", range }}
      equal="widen"
      onDrag={onDrag && (([re, im]): void => onDrag({ re, im }))}
    >
      <Circle radius={1} colour="var(--ink)" dashed />
      {children}
      {["H₀", "H"].map((name, z) => (
        <g key={name}>
          <Dots points={[[z, 0]]} colour="var(--ink)" radius={3.5} />
          <Label at={[z, 0]} shift={[7, 15]} colour="var(--ink)">
            {name}
          </Label>
        </g>
      ))}
    </Chart>
  );
}

/** A branch point, its mirror image, and with `disc` the region in which the series converges. */
export function BranchPoint({ z, colour, disc = true }: { z: Complex; colour: string; disc?: boolean }): ReactNode {
  return (
    <>
      {disc && <Circle radius={Math.hypot(z.re, z.im)} colour={colour} filled />}
      <Dots points={[1, -1].map((sign) => [z.re, sign * z.im])} colour={colour} radius={6} />
    </>
  );
}
