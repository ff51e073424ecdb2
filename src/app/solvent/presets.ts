import type { Preset } from "../job/presets.ts";

export const SOLVENT_PRESETS: Preset[] = [];
