import type { ReactNode } from "react";
import type { TreeResult } from "../../methods/t3ns/result.ts";
import { valueAt, withValue } from "../job/draft.ts";
import { replaceJob } from "../job/opening.ts";
import { useJob } from "../job/store.ts";
import { Card } from "../ui/Card.tsx";
import { OrbitalDisc, useActiveOrbitals } from "./active-orbitals.tsx";
import { NetworkFindings } from "./NetworkFindings.tsx";
import { type Place, treeLayout } from "./tree-layout.ts";
import "./dmrg.css";

/** In the drawing's units: between rings, round the edge, and the radius of the largest disc. */
const [STEP, MARGIN, DISC] = [44, 26, 10];

function TreeDrawing({ nodes, entropies }: TreeResult): ReactNode {
  const orbitals = useActiveOrbitals();
  const places = treeLayout(nodes).map(([x, y]): Place => [STEP * x, STEP * y]);
  const [left, top] = [0, 1].map((axis) => Math.min(...places.map((own) => own[axis])) - MARGIN);
  const [right, bottom] = [0, 1].map((axis) => Math.max(...places.map((own) => own[axis])) + MARGIN);
  const strongest = Math.max(0.5, ...nodes.map(({ bond }) => bond?.entropy ?? 0));
  return (
    <svg
      className="tree"
      viewBox={`${left} ${top} ${right - left} ${bottom - top}`}
      style={{ maxWidth: 1.3 * (right - left) }}
      role="group"
      aria-label="The tree, with its bond dimensions and entanglement"
    >
      {nodes.map(({ bond }, node) => {
        if (!bond) return null;
        const [[x1, y1], [x2, y2]] = [places[node], places[bond.parent]];
        return (
          <g key={node} className="bond">
            <title>{`${bond.dimension} multiplets, or ${bond.fullDimension} states. Entropy ${bond.entropy.toFixed(3)}`}</title>
            <line {...{ x1, y1, x2, y2 }} strokeWidth={1 + (12 * bond.entropy) / strongest} />
            <text x={(x1 + x2) / 2} y={(y1 + y2) / 2} dy="0.35em">
              {bond.dimension}
            </text>
          </g>
        );
      })}
      {nodes.map(({ orbital }, node) => {
        const [x, y] = places[node];
        if (orbital === undefined) return <rect key={node} x={x - 4} y={y - 4} width={8} height={8} />;
        // The label stands across the bonds, which run outwards.
        const [angle, entropy] = [x || y ? Math.atan2(y, x) : 0, entropies[orbital - 1]];
        const label = [x + (DISC + 7) * Math.sin(angle), y - (DISC + 7) * Math.cos(angle)] as const;
        return (
          <OrbitalDisc
            key={node}
            {...{ orbitals, entropy, label }}
            orbital={orbital - 1}
            largest={DISC}
            centre={[x, y]}
          />
        );
      })}
    </svg>
  );
}

export default function TreeFindings({ tree }: { tree: TreeResult }): ReactNode {
  const edit = (): void =>
    replaceJob(withValue(useJob.getState().job, "method.tree", tree.shape), "The job now names this tree, under Tree.");
  const isTreeJob = useJob(({ job }) => valueAt(job, "method.name") === "t3ns");
  return (
    <>
      <Card title="Tree" note="Choose an orbital to see it">
        <TreeDrawing {...tree} />
        <p className="help">
          Discs are orbitals and squares are branches. A disc&apos;s area and a bond&apos;s width are entropies, and the
          number on a bond is its dimension.
        </p>
        {isTreeJob && (
          <div className="state-buttons">
            <button type="button" className="small" onClick={edit}>
              Edit this tree
            </button>
          </div>
        )}
      </Card>
      <NetworkFindings network={tree} />
    </>
  );
}
