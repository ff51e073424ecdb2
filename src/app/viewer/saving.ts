/** Files of what is on view. */
import { formula } from "../../chemistry/molecule.ts";
import { engine } from "../engine/client.ts";
import { download } from "../keeping/download.ts";
import type { Drawing } from "../orbitals/drawing.ts";
import type { Subject } from "../orbitals/subject.ts";
import type { Camera } from "./MoleculeCanvas.tsx";

function save(file: Blob, { atoms }: Subject, drawing: Drawing | undefined, ending: string): void {
  download(`${formula(atoms)} ${drawing?.name ?? ""}`, ending, file);
}

export async function savePicture(camera: Camera | null, subject: Subject, drawing?: Drawing): Promise<void> {
  const picture = await camera?.picture();
  if (!picture) throw new Error("The 3D view could not give a picture.");
  save(picture, subject, drawing, "png");
}

export async function saveCube(drawing: Drawing): Promise<void> {
  const { subject, choice } = drawing;
  const { atoms, basis, states, orbitalSets } = subject;
  const source = { system: { atoms, basis: basis!, formula: formula(atoms) }, states, orbitalSets };
  save(await engine.call((service) => service.cube(source, choice)), subject, drawing, "cube");
}
