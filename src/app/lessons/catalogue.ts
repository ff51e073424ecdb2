import type { ComponentType } from "react";
import { BackDoor } from "./pages/BackDoor.tsx";
import { Contest } from "./pages/Contest.tsx";
import { Flow } from "./pages/Flow.tsx";
import { HiddenIntruder } from "./pages/HiddenIntruder.tsx";
import { ModelSpaces } from "./pages/ModelSpaces.tsx";
import { Orthogonalisation } from "./pages/Orthogonalisation.tsx";
import { Pade } from "./pages/Pade.tsx";
import { Pole } from "./pages/Pole.tsx";
import { Race } from "./pages/Race.tsx";
import { SlowLight } from "./pages/SlowLight.tsx";
import { SmallDenominators } from "./pages/SmallDenominators.tsx";
import { TwoStates } from "./pages/TwoStates.tsx";

export interface Lesson {
  /** Its link is `#lessons/` and this, so it may never change. */
  name: string;
  title: string;
  question: string;
  /** SVG paths in a box of 120 by 60: a faint one, and two in colour. */
  emblem: [string, string, string];
  Page: ComponentType;
}

const ring = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

export const LESSONS: Lesson[] = [
  {
    name: "two-states",
    title: "Two states",
    question: "Why does a series of real numbers care about the complex plane?",
    emblem: [`${ring(60, 30, 25)}M22 30H98`, ring(60, 30, 17), ring(69, 15.5, 2) + ring(69, 44.5, 2)],
    Page: TwoStates,
  },
  {
    name: "race",
    title: "A race of four partitionings",
    question: "The Hamiltonian is the same. Can the choice of H₀ decide whether there is an answer?",
    emblem: [
      "M18 22L34 28L50 25L66 29L82 23L102 19M18 22L40 36L58 38L80 46L102 44",
      "M18 22L32 34L44 32L60 46L72 44L90 55",
      "M18 22L28 24L38 15L46 17L58 5",
    ],
    Page: Race,
  },
  {
    name: "hidden-intruder",
    title: "The hidden intruder",
    question: "What can ruin a series when no two levels come close?",
    emblem: [
      "M18 52H102",
      "M60 40C100 40 100 12 60 12C30 12 30 28 60 30",
      "M60 30C86 32 86 22 60 22C16 22 16 40 60 40",
    ],
    Page: HiddenIntruder,
  },
  {
    name: "back-door",
    title: "In by the back door",
    question: "How can a more flexible basis make a series diverge?",
    emblem: ["M14 30H106", "M18 22L25 35L32 27L39 33L46 26L53 36", "M53 36L60 22L67 41L74 16L81 48L88 8L95 56"],
    Page: BackDoor,
  },
  {
    name: "model-spaces",
    title: "Bigger is better, then worse",
    question: "Does a larger model space keep the intruders out?",
    emblem: ["M18 54H102", "M24 54V14M38 54V22M52 54V40M66 54V44M80 54V49M94 54V52", "M24 46C56 44 76 34 96 8"],
    Page: ModelSpaces,
  },
  {
    name: "pade",
    title: "Padé to the rescue",
    question: "Can a divergent series still give the right answer?",
    emblem: ["M56 6V54", "M16 22C46 18 76 28 104 48", "M16 22C36 19 50 22 58 23S68 16 70 5"],
    Page: Pade,
  },
  {
    name: "small-denominators",
    title: "Small denominators",
    question: "Must a perturbation theory blow up when two levels meet?",
    emblem: ["M60 4V56", "M18 54C50 30 60 26 104 24", "M16 20C44 19 52 16 55 4M65 56C68 32 76 28 104 27"],
    Page: SmallDenominators,
  },
  {
    name: "orthogonalisation",
    title: "Orthogonalisation in 3D",
    question: "What is the fairest way to make vectors orthogonal to a reference?",
    emblem: ["M60 36V6M60 36L92 42M60 36L40 52", "M60 36L86 53M60 36L33 42", "M60 36L76 10"],
    Page: Orthogonalisation,
  },
  {
    name: "caspt2-pole",
    title: "A pole in CASPT2",
    question: "What breaks a real CASPT2 curve, and how much of a shift mends it?",
    emblem: ["M62 4V56", "M16 50C40 44 70 22 104 18", "M16 45C34 41 54 28 59 56M65 4C68 24 84 16 104 13"],
    Page: Pole,
  },
  {
    name: "flow",
    title: "Flowing past an intruder",
    question: "Can a denominator pass through zero and leave no mark on the energy?",
    emblem: [
      "M14 30H106",
      "M16 24C40 23 52 20 55 4M65 56C68 40 80 37 104 36",
      "M16 24C32 23 38 18 46 19C56 21 64 39 74 41C82 42 88 37 104 36",
    ],
    Page: Flow,
  },
  {
    name: "one-curve",
    title: "Every method on one curve",
    question: "Which methods keep their error as a bond breaks?",
    emblem: [
      "M18 10C24 54 36 58 50 42S76 27 104 26",
      "M18 7C24 50 36 54 50 38S76 23 104 22",
      "M19 4C25 46 36 48 48 32S66 10 84 4",
    ],
    Page: Contest,
  },
  {
    name: "slow-light",
    title: "Slowing light down",
    question: "What would carbon be like if light were slower?",
    emblem: [
      "M16 54H106",
      "M16 54C56 54 80 48 104 34M16 54C56 52 80 42 104 28",
      "M16 40C56 39 80 30 104 12M16 26C56 25 80 18 104 5",
    ],
    Page: SlowLight,
  },
];
