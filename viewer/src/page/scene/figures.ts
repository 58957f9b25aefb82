import { Group, Matrix4, Vector3 } from "three";

import type { Figure, Frame, Matrix } from "../../frame";
import type { Character } from "../avatar/character";
import type { Look } from "./look";
import { Puppet } from "./puppet";
import { Sticks } from "./sticks";

/** The people of one sender: puppets of its character if it has one, and their skeletons. */
export class Figures {
  readonly object = new Group();
  showsSkeletons = false;
  floorFromWorld: Matrix | null = null;
  private character: Character | null = null;
  private readonly puppets: Puppet[] = [];
  private readonly sticks = new Sticks();

  constructor() {
    this.object.add(this.sticks.object);
  }

  get puppetCount(): number {
    return this.puppets.length;
  }

  wear(character: Character | null): void {
    if (character === this.character) return;
    this.character = character;
    this.keepPuppets(0);
  }

  /** Those who have neither a mesh nor a character always show their skeletons. */
  show(frame: Frame | null, look: Look): void {
    const figures = frame?.figures ?? [];
    const { character } = this;
    const poses = character ? figures.flatMap((figure) => this.poseOf(figure, character)) : [];
    this.keepPuppets(poses.length);
    poses.forEach((pose, index) => {
      if (character && index === this.puppets.length) this.puppets.push(new Puppet(character));
      const puppet = this.puppets[index];
      puppet?.strike(pose, look);
      if (puppet && !puppet.object.parent) this.object.add(puppet.object);
    });
    const isBare = poses.length === 0 && frame?.shape.vertexCount === 0;
    const unposed = figures.filter(({ person }) => !frame?.posed?.some((posed) => posed.person === person));
    this.sticks.show(this.showsSkeletons ? figures : isBare ? unposed : []);
  }

  /** Points that span what is shown of `frame`. */
  samples({ figures }: Frame): Vector3[] {
    if (this.puppets.length > 0) return this.puppets.flatMap((puppet) => puppet.samples());
    return figures.flatMap(({ boneEnds }) =>
      Array.from({ length: boneEnds.length / 3 }, (_, end) => new Vector3().fromArray(boneEnds, 3 * end)),
    );
  }

  dispose(): void {
    this.keepPuppets(0);
    this.sticks.dispose();
  }

  private keepPuppets(count: number): void {
    for (const puppet of this.puppets.splice(count)) puppet.dispose();
  }

  /** One, or none. */
  private poseOf({ pose, body }: Figure, character: Character): Float32Array[] {
    if (!body) return pose?.length ? [pose] : [];
    try {
      return [character.poseAsBody(this.floorFromWorld ?? new Matrix4().toArray(), body).pose];
    } catch {
      // Its skeleton stands in.
      return [];
    }
  }
}
