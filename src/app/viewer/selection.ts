/** The atoms picked for measuring, in the order of picking and counted from 0. */
import { create } from "zustand";
import { useSubject } from "../orbitals/subject.ts";

export const MOST_SELECTED = 4;

export const useSelection = create<{ measuring: boolean; selected: number[] }>(() => ({
  measuring: false,
  selected: [],
}));

export function toggleAtom(atom: number): void {
  const { selected } = useSelection.getState();
  const others = selected.filter((other) => other !== atom);
  const added = selected.length < MOST_SELECTED ? [...selected, atom] : [atom];
  useSelection.setState({ measuring: true, selected: selected.includes(atom) ? others : added });
}

export function setMeasuring(measuring: boolean): void {
  useSelection.setState({ measuring, selected: [] });
}

useSubject.subscribe(({ atoms }, before) => {
  const isSame =
    atoms.length === before.atoms.length && atoms.every(({ element }, at) => element === before.atoms[at].element);
  if (!isSame) setMeasuring(false);
});
