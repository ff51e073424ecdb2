import type { Preset } from "../job/presets.ts";

export const STOCHASTIC_PRESETS: Preset[] = [];
