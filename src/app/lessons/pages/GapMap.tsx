import { type ReactNode, useMemo, useState } from "react";
import { useFrame } from "../../charts/Chart.tsx";
import { spread } from "../../charts/scales.ts";
import { type Answer, useAnswer } from "../engine/answers.ts";
import { PLANE_REACH, type SeriesJob } from "../jobs.ts";

const SIZES = [12, 40, 90, 200];
/** In hartree: the gaps at the two ends of the colour scale. */
const [SMALLEST, LARGEST] = [0.04, 0.5];
/** From a closed gap to a wide one. Lightness falls all the way, so the order shows without colour too. */
const COLOURS = [
  [255, 250, 205],
  [252, 190, 96],
  [232, 108, 84],
  [158, 58, 124],
  [70, 38, 122],
  [18, 18, 56],
];
const CONTOURS = 14;

/** A coarse map first, and then ever finer ones. */
export function useGapMap(job: SeriesJob): Answer<Float32Array> & { isShown: boolean } {
  const key = JSON.stringify(job);
  const [progress, setProgress] = useState({ key, step: 0 });
  const step = progress.key === key ? progress.step : 0;
  const map = useAnswer("gapMap", { job, size: SIZES[step] }, step === 0 ? "quick" : "slow");
  const isCoarse = step < SIZES.length - 1 && !map.problem;
  if (!map.pending && isCoarse) setProgress({ key, step: step + 1 });
  return { ...map, pending: map.pending || isCoarse, isShown: step > 0 };
}

export function blend(colours: number[][], share: number): number[] {
  const place = Math.max(0, Math.min(1, share)) * (colours.length - 1);
  const below = Math.min(colours.length - 2, Math.floor(place));
  return colours[below].map((low, channel) => low + (place - below) * (colours[below + 1][channel] - low));
}

function pictureOf(gaps: Float32Array): string {
  const size = Math.sqrt(gaps.length);
  const canvas = Object.assign(document.createElement("canvas"), { width: size, height: size });
  const image = new ImageData(size, size);
  const palette = spread(0, 1, 256).map((share) => {
    const ripple = size < 80 ? 1 : 1 + 0.05 * Math.sin(2 * Math.PI * CONTOURS * share);
    return Uint8ClampedArray.of(...blend(COLOURS, share).map((value) => ripple * value), 255);
  });
  gaps.forEach((gap, cell) => {
    const share = Math.log(gap / SMALLEST) / Math.log(LARGEST / SMALLEST);
    image.data.set(palette[Math.round(255 * Math.max(0, Math.min(1, share)))], 4 * cell);
  });
  canvas.getContext("2d", { willReadFrequently: true })?.putImageData(image, 0, 0);
  return canvas.toDataURL();
}

export function GapPicture({ gaps }: { gaps: Float32Array }): ReactNode {
  const { x, y } = useFrame();
  const href = useMemo(() => pictureOf(gaps), [gaps]);
  const side = x(PLANE_REACH) - x(-PLANE_REACH);
  return <image href={href} x={x(-PLANE_REACH)} y={y(PLANE_REACH)} width={side} height={side} />;
}

export function GapScale(): ReactNode {
  return (
    <p className="colour-scale">
      {SMALLEST}
      <i
        style={{ background: `linear-gradient(to right, ${COLOURS.map((colour) => `rgb(${colour.join()})`).join()})` }}
      />
      {LARGEST} hartree
    </p>
  );
}
