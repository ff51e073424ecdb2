export type StochasticResult = object;
