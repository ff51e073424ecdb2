import type { Method } from "../method.ts";

export const RDM_METHODS: Method[] = [];
