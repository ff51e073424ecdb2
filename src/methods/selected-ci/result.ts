export type SelectedResult = object;
