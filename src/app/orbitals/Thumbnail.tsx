import { type ReactNode, useEffect, useState } from "react";
import { orbitalField } from "../../jobs/fields.ts";
import { useChoosing } from "../choosing/store.ts";
import { engine } from "../engine/client.ts";
import { useRun } from "../run/store.ts";
import { useDrawing } from "./drawing.ts";
import type { ListedOrbital, Subject } from "./subject.ts";

/** A row that only passes by, in scrolling or along a scan, gets no picture. */
const SETTLING_MILLISECONDS = 120;

const pictures = new WeakMap<number[], string>();
/** One picture is made at a time, so the orbital in the 3D view never waits for more than one. */
let queue: Promise<unknown> = Promise.resolve();

export function Thumbnail({
  subject,
  orbital,
  visible,
}: {
  subject: Subject;
  orbital: ListedOrbital;
  visible: boolean;
}): ReactNode {
  const { coefficients } = orbital;
  const [, setMade] = useState<string>();
  const picture = pictures.get(coefficients);
  const running = useRun(({ status }) => status === "running");
  const searching = useChoosing(({ busy }) => busy !== undefined);
  const drawing = useDrawing(({ busy }) => busy);
  const wanted = visible && !picture && !running && !searching && !drawing;
  useEffect(() => {
    if (!wanted) return;
    let stillWanted = true;
    const make = async (): Promise<void> => {
      if (!stillWanted || pictures.has(coefficients)) return;
      const made = await engine.call((service) =>
        service.thumbnail(subject.atoms, subject.basis!, orbitalField(orbital)),
      );
      pictures.set(coefficients, made);
      setMade(made);
    };
    // A row does without its picture; the 3D view reports an engine that has failed.
    const timer = setTimeout(() => (queue = queue.then(make).catch(() => undefined)), SETTLING_MILLISECONDS);
    return (): void => {
      stillWanted = false;
      clearTimeout(timer);
    };
  }, [wanted, subject, orbital, coefficients]);
  return <span className="thumbnail">{picture && <img src={picture} alt="" draggable={false} />}</span>;
}
