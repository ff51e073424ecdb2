export type HypervirialResult = object;
