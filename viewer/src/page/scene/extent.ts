import { Box3, Vector3 } from "three";

/** Those who cover more ground than this are followed. */
const LARGEST_STAGE_M = 6;
const FOLLOW_MS = 250;
/** Room for the stride, and for the lag of the following. */
const ELBOW_ROOM_M = 0.5;

/** The space to keep in the picture: all that the cast has used, or that around a cast that roams. */
export class Extent {
  readonly box = new Box3();
  /** On the floor. It leaves the origin only to follow. */
  readonly center = new Vector3();
  private isFollowing = false;

  reset(): void {
    this.box.makeEmpty();
    this.isFollowing = false;
  }

  /** Gives how far the centre has followed. */
  take(bodies: Box3[], roams: boolean, elapsedMs: number): Vector3 {
    if (bodies.length === 0) return new Vector3();
    const cast = bodies.reduce((all, body) => all.union(body), new Box3());
    const place = cast.getCenter(new Vector3()).setY(0);
    if (!this.isFollowing) {
      const { x, z } = this.box.union(cast).getSize(new Vector3()).sub(cast.getSize(new Vector3()));
      this.isFollowing = roams || Math.max(x, z) > LARGEST_STAGE_M;
      this.center.copy(this.isFollowing ? place : new Vector3());
      if (!this.isFollowing) return new Vector3();
      this.box.makeEmpty();
    }
    const shift = place.clone().sub(this.center).multiplyScalar(1 - Math.exp(-elapsedMs / FOLLOW_MS));
    this.center.add(shift);
    const around = cast.translate(this.center.clone().sub(place));
    this.box.translate(shift).union(around.expandByVector(new Vector3(ELBOW_ROOM_M, 0, ELBOW_ROOM_M)));
    return shift;
  }
}
