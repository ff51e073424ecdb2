export type InteractionResult = object;
