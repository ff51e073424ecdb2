/** Apart from the schema, so that the page can name a model without loading that. */
export const MODEL_TITLES = {
  bcs: "BCS model",
  rgk: "Richardson-Gaudin-Kitaev model",
  hubbard: "Hubbard model",
};
