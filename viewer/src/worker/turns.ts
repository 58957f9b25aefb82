import { nowMs } from "../clock";

const REST_PER_WORK = 0.25;

let rested: Promise<unknown> = Promise.resolve();

/**
 * Runs long work after all that was asked for earlier, and rests the worker after each piece.
 * Without the rests, several senders' shapes would keep it from reading the socket, and the delay
 * would grow instead of the frame rate falling.
 */
export function inTurn<Result>(work: () => Result): Promise<Result> {
  let startMs = 0;
  const done = rested.then(() => {
    startMs = nowMs();
    return work();
  });
  const rest = () => new Promise((resolve) => setTimeout(resolve, REST_PER_WORK * (nowMs() - startMs)));
  rested = done.then(rest, rest);
  return done;
}
