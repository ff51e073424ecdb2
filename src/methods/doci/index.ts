import type { Method } from "../method.ts";

export const PAIRING_METHODS: Method[] = [];
