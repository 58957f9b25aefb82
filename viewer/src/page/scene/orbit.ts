import { Box3, MathUtils, PerspectiveCamera, Spherical, Vector3 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIELD_OF_VIEW_DEG = 36;
const HOME_DIRECTION = new Vector3(0, 0.16, 1).normalize();
const EMPTY_STAGE = new Box3(new Vector3(-0.5, 0, -0.3), new Vector3(0.5, 1.8, 0.3));
const GLIDE_MS = 220;
const ARRIVED_M = 0.002;

/** What the page's controls cover of the canvas, in CSS pixels. */
export interface Insets {
  top: number;
  bottom: number;
}

/** The viewer's camera. It keeps everyone in the picture until someone moves it. */
export class Orbit {
  readonly camera = new PerspectiveCamera(FIELD_OF_VIEW_DEG, 1, 0.05, 200);
  private readonly controls: OrbitControls;
  private readonly prefersStillness = matchMedia("(prefers-reduced-motion: reduce)");
  /** From where it frames the stage. Null once someone has taken over. */
  private direction: Vector3 | null = HOME_DIRECTION;
  private mustJump = true;
  private hasMoved = false;
  /** The tangents of the half angles that are free of controls. */
  private reach = { x: 1, y: 1 };

  constructor(canvas: HTMLCanvasElement) {
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.enableDamping = !this.prefersStillness.matches;
    this.controls.dampingFactor = 0.25;
    this.controls.minDistance = 0.2;
    this.controls.maxDistance = 80;
    this.controls.addEventListener("start", () => (this.direction = null));
    this.controls.addEventListener("change", () => (this.hasMoved = true));
  }

  resize(width: number, height: number, { top, bottom }: Insets): void {
    const tangent = Math.tan(MathUtils.degToRad(FIELD_OF_VIEW_DEG / 2));
    const freeShare = Math.max(0.5, 1 - (top + bottom) / height);
    this.reach = { x: (0.86 * tangent * width) / height, y: tangent * freeShare };
    this.camera.setViewOffset(width, height, 0, (bottom - top) / 2, width, height);
  }

  /** Frames the stage again. */
  lookFrom(direction = HOME_DIRECTION): void {
    this.direction = direction;
  }

  /** The next framing does not glide. */
  jump(): void {
    this.mustJump = true;
  }

  /** It stays where it is, whatever happens on the stage. */
  hold(): void {
    this.direction = null;
  }

  /** It goes along with the performers, whoever steers it. */
  carry(shift: Vector3): void {
    this.camera.position.add(shift);
    this.controls.target.add(shift);
  }

  turn(leftRad: number, upRad: number): void {
    this.direction = null;
    this.controls.rotateLeft(leftRad);
    this.controls.rotateUp(upRad);
  }

  pan(rightPx: number, downPx: number): void {
    this.direction = null;
    this.controls.pan(rightPx, downPx);
  }

  /** Multiplies the distance. */
  dolly(factor: number): void {
    this.direction = null;
    this.controls.dollyIn(factor);
  }

  pose(): { position: number[]; target: number[] } {
    return { position: this.camera.position.toArray(), target: this.controls.target.toArray() };
  }

  /** Says whether the camera has moved since the last call. */
  advance(extent: Box3, elapsedMs: number): boolean {
    if (this.direction) this.glide(extent.isEmpty() ? EMPTY_STAGE : extent, this.direction, elapsedMs);
    this.controls.update();
    const { hasMoved } = this;
    this.hasMoved = false;
    return hasMoved;
  }

  private glide(box: Box3, direction: Vector3, elapsedMs: number): void {
    const { target } = this.controls;
    const { position } = this.camera;
    const center = box.getCenter(new Vector3());
    const offset = direction.clone().multiplyScalar(this.distanceToFit(box, direction));
    const share = this.mustJump || this.prefersStillness.matches ? 1 : 1 - Math.exp(-elapsedMs / GLIDE_MS);
    this.mustJump = false;
    if (center.distanceTo(target) + center.clone().add(offset).distanceTo(position) < ARRIVED_M) return;

    // Around the performers, never through them.
    const from = new Spherical().setFromVector3(position.clone().sub(target));
    const to = new Spherical().setFromVector3(offset);
    const turn = MathUtils.euclideanModulo(to.theta - from.theta + Math.PI, 2 * Math.PI) - Math.PI;
    const radius = MathUtils.lerp(from.radius, to.radius, share);
    const phi = MathUtils.lerp(from.phi, to.phi, share);
    target.lerp(center, share);
    position.setFromSphericalCoords(radius, phi, from.theta + share * turn).add(target);
  }

  private distanceToFit(box: Box3, direction: Vector3): number {
    const half = box.getSize(new Vector3()).multiplyScalar(0.5);
    const along = ({ x, y, z }: Vector3) => half.dot(new Vector3(Math.abs(x), Math.abs(y), Math.abs(z)));
    const right = this.camera.up.clone().cross(direction).normalize();
    const up = direction.clone().cross(right);
    const distance = Math.max(along(right) / this.reach.x, along(up) / this.reach.y) + along(direction) / 2;
    return MathUtils.clamp(distance, this.controls.minDistance, this.controls.maxDistance);
  }
}
