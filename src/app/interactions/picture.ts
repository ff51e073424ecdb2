/** What the 3D view draws for a result: a dispersion map, or a pair of orbitals. The worker makes the surfaces. */
import { useEffect, useState } from "react";
import { dispersionMap, type MapKind } from "../../methods/sapt/maps.ts";
import { sum } from "../../math/vector.ts";
import { engine } from "../engine/client.ts";
import { LOBE_COLOURS } from "../viewer/palette.ts";
import type { Shell } from "../viewer/scene.ts";
import { FRAGMENT_COLOURS } from "./fragments.ts";
import { type InteractionRun, stateOnView, useInteractionView } from "./store.ts";

/** Of the outermost surface's share, from the inside out. With a half outside, they are the 1, 10, ... 50% of the paper. */
const SHARES = [0.02, 0.2, 0.4, 0.6, 0.8, 1];
const OPACITIES = [0.9, 0.55, 0.4, 0.3, 0.22, 0.16];
const ORBITAL_SHARE = 0.75;
/** Where an orbital is negative, its fragment's colour is paler. */
const PALE_COLOURS = [0xa5e3d8, 0xeab8d8];

/** Blue binds, or binds more; orange binds less. */
export const MAP_COLOURS = { negative: LOBE_COLOURS.positive, positive: LOBE_COLOURS.negative };

export interface Picture {
  result: InteractionRun;
  shells: Shell[];
  map?: {
    kind: MapKind;
    title: string;
    levels: { share: number; isovalue: number; opacity: number }[];
    /** What it should integrate to, and its sum over the grid. */
    energy: number;
    integral: number;
    evaluator: string;
  };
}

async function drawMap(result: InteractionRun, kind: MapKind, reach: number): Promise<Picture> {
  const field = dispersionMap(result, kind);
  if (!field) return { result, shells: [] };
  const shares = SHARES.map((share) => share * reach);
  const request = { basis: result.system.basis, field, backend: result.job.backend };
  const { levels, integral, evaluator } = await engine.call((service) => service.shells(request, shares));
  const shells = levels.flatMap((level, index) =>
    (["negative", "positive"] as const).map((sign) => ({
      mesh: level[sign],
      colour: MAP_COLOURS[sign],
      opacity: OPACITIES[index],
    })),
  );
  const legend = levels.map(({ isovalue }, index) => ({ share: shares[index], isovalue, opacity: OPACITIES[index] }));
  return {
    result,
    shells,
    map: { kind, title: field.title, levels: legend, energy: sum(field.weights), integral, evaluator },
  };
}

async function drawPair(result: InteractionRun, sets: number[], pair: number[]): Promise<Picture> {
  const shells: Shell[] = [];
  for (const [side, orbital] of pair.entries()) {
    const field = { orbital: result.orbitalSets[sets[side] - 1].orbitals[orbital].coefficients };
    const request = { basis: result.system.basis, field, backend: result.job.backend };
    const [{ positive, negative }] = (await engine.call((service) => service.shells(request, [ORBITAL_SHARE]))).levels;
    shells.push(
      { mesh: positive, colour: FRAGMENT_COLOURS[side], opacity: 0.7 },
      { mesh: negative, colour: PALE_COLOURS[side], opacity: 0.7 },
    );
  }
  return { result, shells };
}

/** One request is out at a time, so running through the pairs with the keys skips to the latest. */
let turn: Promise<unknown> = Promise.resolve();

export function usePicture(result?: InteractionRun): { picture?: Picture; problem?: string } {
  const { part, state, reach, pair } = useInteractionView();
  const [drawn, setDrawn] = useState<{ picture?: Picture; problem?: string }>({});
  useEffect(() => {
    if (!result) return;
    let isWanted = true;
    const draw = async (): Promise<void> => {
      if (!isWanted) return;
      const sets = stateOnView(result, state).monomers.map(({ orbitalSet }) => orbitalSet);
      const picture = await (pair ? drawPair(result, sets, pair) : drawMap(result, `dispersion${part}${state}`, reach));
      if (isWanted) setDrawn({ picture });
    };
    turn = turn.then(draw).catch((error: Error) => isWanted && setDrawn({ problem: error.message }));
    return (): void => void (isWanted = false);
  }, [result, part, state, reach, pair]);
  return drawn.picture?.result === result || (result && drawn.problem) ? drawn : {};
}
