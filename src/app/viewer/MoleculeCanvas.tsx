import { type ReactNode, useEffect, useRef } from "react";
import type { Atom } from "../../chemistry/molecule.ts";
import type { Surfaces } from "../engine/surfaces.ts";
import { followGestures } from "./gestures.ts";
import { MoleculeScene } from "./scene.ts";

export default function MoleculeCanvas({ atoms, surfaces }: { atoms: Atom[]; surfaces?: Surfaces }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const scene = useRef<MoleculeScene>(null);
  useEffect(() => {
    const created = (scene.current = new MoleculeScene(canvas.current!));
    const listeners = new AbortController();
    followGestures(canvas.current!, created, listeners.signal);
    return (): void => {
      listeners.abort();
      created.dispose();
    };
  }, []);
  useEffect(() => scene.current?.showAtoms(atoms), [atoms]);
  useEffect(() => scene.current?.showSurfaces(surfaces), [surfaces]);
  return (
    <canvas
      ref={canvas}
      tabIndex={0}
      role="img"
      aria-label="3D view. Arrow keys turn it, plus and minus zoom, Home resets."
    />
  );
}
