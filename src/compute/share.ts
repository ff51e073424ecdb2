/** A job can run as several parts, each on its own machine. Each does its share of the pieces, and a last run takes them all up. */

export interface Share {
  /** Counted from 0. */
  part: number;
  parts: number;
}

/** Ends a part once its pieces have been handed over. */
export class ShareDone extends Error {}

/** Consecutive pieces, in nearly equal numbers. */
export function piecesOf<Piece>(all: readonly Piece[], { part, parts }: Share): Piece[] {
  return all.slice(Math.ceil((part * all.length) / parts), Math.ceil(((part + 1) * all.length) / parts));
}
