import type { Preset } from "../job/presets.ts";

export const PAIRING_PRESETS: Preset[] = [];
