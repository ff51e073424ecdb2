import type { Method } from "../method.ts";

export const HYPERVIRIAL_METHODS: Method[] = [];
