export type PairingResult = object;
