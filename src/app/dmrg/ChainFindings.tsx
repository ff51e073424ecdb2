import type { ReactNode } from "react";
import type { DmrgResult } from "../../methods/dmrg/result.ts";
import { Chart, seriesColour } from "../charts/Chart.tsx";
import { Box } from "../charts/marks.tsx";
import { Card } from "../ui/Card.tsx";
import { NetworkFindings } from "./NetworkFindings.tsx";
import { StateButtons } from "./StateButtons.tsx";

export default function ChainFindings({ dmrg }: { dmrg: DmrgResult }): ReactNode {
  const { bondDimensions } = dmrg;
  return (
    <NetworkFindings network={dmrg}>
      <Card title="Bond dimensions">
        <Chart
          label="The bond dimension at each cut"
          x={{ label: "Cut", range: [0.3, bondDimensions.length + 0.7] }}
          y={{ range: [0, 1.1 * Math.max(4, ...bondDimensions)] }}
        >
          {bondDimensions.map((dimension, cut) => (
            <Box key={cut} x={[cut + 0.62, cut + 1.38]} y={[0, dimension]} colour={seriesColour(0)} />
          ))}
        </Chart>
        <StateButtons reached={dmrg.sweeps[dmrg.sweeps.length - 1].dimension} />
      </Card>
    </NetworkFindings>
  );
}
