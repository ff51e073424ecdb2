import type { Method } from "../method.ts";

export const STOCHASTIC_METHODS: Method[] = [];
