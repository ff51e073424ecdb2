import type { Preset } from "../job/presets.ts";

export const SELECTED_PRESETS: Preset[] = [];
