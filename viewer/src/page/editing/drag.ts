import { type Camera, type Matrix4, Plane, Raycaster, Vector2, Vector3 } from "three";

import type { CageEdit } from "../../cage";
import { nowMs } from "../../clock";
import type { Vector } from "../../frame";

/** Well within what a server takes. */
const LEAST_GAP_MS = 12;
/** An owner lets go for an editor who is silent. */
const REPEAT_MS = 1000;

/** Some points of a cage, as they follow a pointer across the view. */
export class Drag {
  /** In the object's own space. */
  by: Vector = [0, 0, 0];
  private readonly plane: Plane;
  private readonly objectFromFloor: Matrix4;
  private readonly start: Vector3 | null;
  private sentMs = 0;
  private isSent = false;
  private timer = 0;

  /** `origins` are where the points are, and `grip` is the one under the pointer, on the floor. */
  constructor(
    readonly origins: Map<number, Vector>,
    grip: Vector3,
    floorFromObject: Matrix4,
    private readonly camera: Camera,
    pointer: Vector2,
    private readonly send: (edit: CageEdit) => void,
  ) {
    this.plane = new Plane().setFromNormalAndCoplanarPoint(camera.getWorldDirection(new Vector3()), grip);
    this.objectFromFloor = floorFromObject.clone().invert();
    this.start = this.placeOf(pointer);
    this.tell();
  }

  /** The pointer is from -1 to 1 across the canvas. */
  moveTo(pointer: Vector2): void {
    const place = this.placeOf(pointer);
    if (!place || !this.start) return;
    this.by = place.sub(this.start).toArray();
    this.isSent = false;
    const waitMs = this.sentMs + LEAST_GAP_MS - nowMs();
    clearTimeout(this.timer);
    if (waitMs > 0) this.timer = setTimeout(() => this.tell(), waitMs);
    else this.tell();
  }

  release(): void {
    if (!this.isSent) this.tell();
    clearTimeout(this.timer);
    this.send({ action: "release" });
  }

  private placeOf(pointer: Vector2): Vector3 | null {
    const caster = new Raycaster();
    caster.setFromCamera(pointer, this.camera);
    return caster.ray.intersectPlane(this.plane, new Vector3())?.applyMatrix4(this.objectFromFloor) ?? null;
  }

  private tell(): void {
    this.send({ action: "drag", points: [...this.origins.keys()], by: this.by });
    this.sentMs = nowMs();
    this.isSent = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.tell(), REPEAT_MS);
  }
}

export function pointerOn(canvas: HTMLCanvasElement, { clientX, clientY }: PointerEvent): Vector2 {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return new Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height);
}
