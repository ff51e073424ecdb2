/** The address chooses the section: `#lessons/sandbox` is a page of the lessons, and anything unknown is the workbench. */
import { create } from "zustand";

export const SECTIONS = { workbench: "Workbench", interactions: "Interactions", lessons: "Lessons" };

interface Place {
  section: keyof typeof SECTIONS;
  page?: string;
}

function placeInAddress(): Place {
  const [section, page] = location.hash.slice(1).split("/");
  return Object.hasOwn(SECTIONS, section) ? { section: section as Place["section"], page } : { section: "workbench" };
}

export const usePlace = create<Place>(placeInAddress);

addEventListener("hashchange", () => usePlace.setState(placeInAddress(), true));
