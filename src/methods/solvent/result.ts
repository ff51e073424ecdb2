export type SolventResult = object;
