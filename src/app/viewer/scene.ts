import {
  BufferAttribute,
  BufferGeometry,
  CylinderGeometry,
  DirectionalLight,
  Euler,
  Group,
  HemisphereLight,
  Mesh,
  MeshPhongMaterial,
  PerspectiveCamera,
  Quaternion,
  Scene,
  SphereGeometry,
  Vector3,
  WebGLRenderer,
} from "three";
import { covalentRadius, findBonds } from "../../chemistry/bonds.ts";
import type { Atom } from "../../chemistry/molecule.ts";
import type { Surfaces } from "../engine/surfaces.ts";
import { flatteringOrientation } from "./orientation.ts";

const ELEMENT_COLOURS: Record<number, number> = {
  1: 0xe9ebee,
  3: 0xa98ae0,
  5: 0xe8a9a0,
  6: 0x5b626e,
  7: 0x5560c8,
  8: 0xd8453e,
  9: 0x8fd06a,
  14: 0xc9b28c,
  15: 0xd9772b,
  16: 0xe3c93c,
  17: 0x4cb85c,
  35: 0x9c3b2e,
};
const OTHER_COLOUR = 0xb08fb8;
/** Blue and orange stay apart under the common kinds of colour blindness. */
const LOBE_COLOURS = { positive: 0x2f7fdc, negative: 0xf0962b };
const FIELD_OF_VIEW = 22;
/** In bohr, around the outermost atom. */
const ROOM_FOR_LOBES = 1.3;
/** In bohr. A small molecule's orbitals reach far beyond its atoms. */
const SMALLEST_VIEW = 5.2;

/** Everything is blended, so that one shader, compiled before any calculation, serves atoms and lobes alike. */
function material(color: number, opacity = 1): MeshPhongMaterial {
  return new MeshPhongMaterial({ color, opacity, transparent: true, shininess: 60, specular: 0x3a3a3a });
}

/** A ball-and-stick model with isosurfaces. It draws only when something has changed. */
export class MoleculeScene {
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(FIELD_OF_VIEW);
  private readonly pivot = new Group();
  private readonly model = new Group();
  private readonly ball = new SphereGeometry(1, 28, 18);
  private readonly stick = new CylinderGeometry(0.14, 0.14, 1, 16, 1, true);
  private readonly materials = new Map<number, MeshPhongMaterial>();
  private readonly lobes = (["positive", "negative"] as const).map((sign) => ({
    sign,
    mesh: new Mesh(new BufferGeometry(), material(LOBE_COLOURS[sign], 0.88)),
  }));
  private readonly observer = new ResizeObserver(() => this.requestDraw());
  private home = new Quaternion();
  private elements = "";
  private radius = 1;
  private magnification = 1;
  private frame = 0;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new WebGLRenderer({ canvas, antialias: true, alpha: true });
    const key = new DirectionalLight(0xffffff, 1.9);
    key.position.set(-1, 1.6, 2.2);
    this.scene.add(key, new HemisphereLight(0xffffff, 0x606878, 1.6), this.pivot);
    for (const { mesh } of this.lobes) mesh.renderOrder = 1;
    this.pivot.add(this.model, ...this.lobes.map(({ mesh }) => mesh));
    this.observer.observe(canvas);
  }

  showAtoms(atoms: readonly Atom[]): void {
    const positions = atoms.map(({ position }) => new Vector3(...position));
    const centre = positions.reduce((sum, position) => sum.addScaledVector(position, 1 / atoms.length), new Vector3());
    this.model.clear();
    atoms.forEach((atom, index) => {
      const ball = this.addPart(this.ball, atom, positions[index]);
      ball.scale.setScalar(0.2 + 0.2 * covalentRadius(atom.element));
    });
    for (const [first, second] of findBonds(atoms)) {
      if (atoms[first].ghost || atoms[second].ghost) continue;
      for (const [from, to] of [
        [first, second],
        [second, first],
      ]) {
        const bond = positions[to].clone().sub(positions[from]);
        const half = this.addPart(this.stick, atoms[from], positions[from].clone().addScaledVector(bond, 0.25));
        half.scale.y = bond.length() / 2;
        half.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), bond.normalize());
      }
    }
    for (const part of this.pivot.children) part.position.copy(centre).negate();
    const centred = positions.map((position) => position.clone().sub(centre));
    this.radius = Math.max(SMALLEST_VIEW, ...centred.map((position) => position.length() + ROOM_FOR_LOBES));
    this.home = flatteringOrientation(centred);
    const elements = atoms.map(({ element }) => element).join();
    if (elements !== this.elements) this.resetView();
    this.elements = elements;
    this.requestDraw();
  }

  showSurfaces(surfaces?: Surfaces): void {
    for (const { sign, mesh } of this.lobes) {
      mesh.geometry.dispose();
      mesh.visible = surfaces !== undefined;
      if (!surfaces) continue;
      const { positions, normals, triangles } = surfaces[sign];
      mesh.geometry = new BufferGeometry()
        .setAttribute("position", new BufferAttribute(positions, 3))
        .setAttribute("normal", new BufferAttribute(normals, 3))
        .setIndex(new BufferAttribute(triangles, 1));
    }
    this.requestDraw();
  }

  /** In radians, towards the right and the bottom of the screen. */
  turn(right: number, down: number): void {
    this.pivot.quaternion.premultiply(new Quaternion().setFromEuler(new Euler(down, right, 0))).normalize();
    this.requestDraw();
  }

  zoom(factor: number): void {
    this.magnification = Math.max(0.2, Math.min(4, this.magnification * factor));
    this.requestDraw();
  }

  resetView(): void {
    this.pivot.quaternion.copy(this.home);
    this.magnification = 1;
    this.requestDraw();
  }

  dispose(): void {
    cancelAnimationFrame(this.frame);
    this.observer.disconnect();
    this.renderer.dispose();
  }

  private addPart(geometry: BufferGeometry, { element, ghost }: Atom, position: Vector3): Mesh {
    const key = ghost ? -element : element;
    if (!this.materials.has(key))
      this.materials.set(key, material(ELEMENT_COLOURS[element] ?? OTHER_COLOUR, ghost ? 0.3 : 1));
    const part = new Mesh(geometry, this.materials.get(key));
    part.position.copy(position);
    this.model.add(part);
    return part;
  }

  private requestDraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  private draw(): void {
    const { canvas, camera, renderer } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) =>
      Math.round(size * Math.min(2, devicePixelRatio)),
    );
    if (width === 0 || height === 0) return;
    if (canvas.width !== width || canvas.height !== height) renderer.setSize(width, height, false);
    const aspect = width / height;
    const distance = this.radius / Math.tan((FIELD_OF_VIEW * Math.PI) / 360) / Math.min(1, aspect);
    Object.assign(camera, { aspect, zoom: this.magnification, near: distance / 10, far: 3 * distance });
    camera.position.z = distance;
    camera.updateProjectionMatrix();
    renderer.render(this.scene, camera);
  }
}
