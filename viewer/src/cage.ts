// A cage by which viewers bend an object, and what they ask of its owner.

import type { Vector } from "./frame";

export interface Cage {
  /** Where they are now, in the object's own space. */
  points: Vector[];
  edges: [number, number][];
  /** The editor of each point that is held. */
  holders: Map<number, number>;
  /** The editors who have something to undo. */
  undoers: number[];
  isAtRest: boolean;
}

export type CageEdit =
  /** Takes those of the points that nobody else holds, and puts them `by` from where they then were. */
  | { action: "drag"; points: number[]; by: Vector }
  | { action: "release" | "undo" | "reset" };
