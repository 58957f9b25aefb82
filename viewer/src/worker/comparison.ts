import { NO_SHAPE } from "../frame";
import type { Cell } from "../matches";
import type { Receiver } from "./receiver";
import { report } from "./report";

/** No real one has this number. */
const SENDER = -1;

/** Puts the two frames of a cell of the open matrix on the stage, one over the other, and nobody else. */
export function showComparison(receiver: Receiver, cell: Cell): void {
  const comparison = receiver.compareFrames(cell);
  const { figures } = comparison;
  report({
    type: "people",
    people: [{ sender: SENDER, name: "", floorFromWorld: null, avatar: "", place: [0, 0, 0] }],
  });
  const bare = { number: 0, timestampUs: 0, arrivalMs: null, shape: NO_SHAPE, mosaic: null, picture: null };
  report({ type: "frame", frame: { sender: SENDER, track: "matrix", figures, ...bare } });
  report({ type: "compared", comparison });
}
