export type RdmResult = object;
