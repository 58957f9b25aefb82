// A similarity matrix, and two of its frames.

import type { Figure } from "./frame";

/** Across, then down. */
export type Cell = [x: number, y: number];

export interface MatchMatrix {
  clips: string[];
  width: number;
  height: number;
  /** Red, green and blue for each cell. */
  colors: Uint8Array<ArrayBuffer>;
  /** Best first. */
  matches: Cell[];
  /** The nearest of all, even if it is trivial or no match. */
  best: Cell;
}

export interface Comparison {
  cell: Cell;
  /** Null if the frames cannot be compared. */
  distanceM: number | null;
  turnDeg: number;
  figures: (Figure & { clip: number; number: number })[];
}
