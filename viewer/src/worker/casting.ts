import type { Person } from "../worker_interface";
import type { Receiver } from "./receiver";

export type CastMember = Omit<Person, "place"> & { hasMesh: boolean };

/** Stands those with a mesh on the floor by their numbers, so that all viewers see the same room. */
export function placePeople(receiver: Receiver, cast: CastMember[]): Person[] {
  const count = cast.filter(({ hasMesh }) => hasMesh).length;
  let index = 0;
  return cast
    .toSorted((a, b) => a.sender - b.sender)
    .map(({ hasMesh, ...person }) => ({
      ...person,
      place: hasMesh ? receiver.placePerformer(index++, count) : null,
    }));
}
