import type { Person } from "../worker_interface";
import type { Receiver } from "./receiver";

export type CastMember = Omit<Person, "place"> & { isOnStage: boolean };

/** Stands those who are seen on the floor by their numbers, so that all viewers see the same room. */
export function placePeople(receiver: Receiver, cast: CastMember[]): Person[] {
  const count = cast.filter(({ isOnStage }) => isOnStage).length;
  let index = 0;
  return cast
    .toSorted((a, b) => a.sender - b.sender)
    .map(({ isOnStage, ...person }) => ({
      ...person,
      place: isOnStage ? receiver.placePerformer(index++, count) : null,
    }));
}
