import type { MoleculeScene } from "./scene.ts";

const RADIANS_PER_PIXEL = 0.009;
const CLICK_PIXELS = 5;
const KEY_ANGLE = Math.PI / 18;
const KEYS: Record<string, (scene: MoleculeScene) => void> = {
  ArrowLeft: (scene) => scene.turn(-KEY_ANGLE, 0),
  ArrowRight: (scene) => scene.turn(KEY_ANGLE, 0),
  ArrowUp: (scene) => scene.turn(0, -KEY_ANGLE),
  ArrowDown: (scene) => scene.turn(0, KEY_ANGLE),
  "+": (scene) => scene.zoom(1.15),
  "=": (scene) => scene.zoom(1.15),
  "-": (scene) => scene.zoom(1 / 1.15),
  Home: (scene) => scene.resetView(),
};

/** Dragging and the arrow keys turn; the wheel, a pinch, + and - zoom; a double click and Home reset. A click picks. */
export function followGestures(
  canvas: HTMLCanvasElement,
  scene: MoleculeScene,
  onPick: (atom: number) => void,
  signal: AbortSignal,
): void {
  let pressed: PointerEvent | undefined;
  const pointers = new Map<number, PointerEvent>();
  const gap = (a: PointerEvent, b: PointerEvent): number =>
    Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
  const on = <Type extends keyof HTMLElementEventMap>(
    type: Type,
    listener: (event: HTMLElementEventMap[Type]) => void,
  ): void => canvas.addEventListener(type, listener, { signal, passive: false });
  on("pointerdown", (event) => {
    pressed = pointers.size === 0 ? event : undefined;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
  });
  on("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    if (pressed && gap(event, pressed) > CLICK_PIXELS) pressed = undefined;
    const other = [...pointers.values()].find((pointer) => pointer !== last);
    if (other) scene.zoom(gap(event, other) / gap(last, other));
    else
      scene.turn(
        (event.clientX - last.clientX) * RADIANS_PER_PIXEL,
        (event.clientY - last.clientY) * RADIANS_PER_PIXEL,
      );
    pointers.set(event.pointerId, event);
  });
  for (const end of ["pointerup", "pointercancel"] as const) on(end, (event) => pointers.delete(event.pointerId));
  on("pointerup", (event) => {
    const atom = pressed && scene.atomAt(event.offsetX, event.offsetY);
    if (atom !== undefined) onPick(atom);
  });
  on("dblclick", () => scene.resetView());
  on("wheel", (event) => {
    event.preventDefault();
    scene.zoom(Math.exp(-event.deltaY / 800));
  });
  on("keydown", (event) => {
    if (!(event.key in KEYS) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key](scene);
  });
}
