import type { Preset } from "../job/presets.ts";

export const RDM_PRESETS: Preset[] = [];
