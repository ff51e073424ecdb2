import type { Method } from "../method.ts";

export const INTERACTION_METHODS: Method[] = [];
