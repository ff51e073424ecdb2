import type { Method } from "../method.ts";

export const SELECTED_METHODS: Method[] = [];
