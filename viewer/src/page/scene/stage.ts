import {
  DirectionalLight,
  Group,
  HemisphereLight,
  MathUtils,
  PerspectiveCamera,
  Scene,
  Vector3,
  type WebGLRenderer,
} from "three";

import { closePicture, type Frame, imagesOf, type OrbitView } from "../../frame";
import type { Person } from "../../worker_interface";
import type { Character } from "../avatar/character";
import { worldFromCamera } from "./camera_markers";
import { Extent } from "./extent";
import { Floor } from "./floor";
import { ImageShelf } from "./image_shelf";
import { Immersion } from "./immersion";
import type { Look } from "./look";
import { type Insets, Orbit } from "./orbit";
import { Performer } from "./performer";
import { makePosedRehearsal } from "./posed_surfaces";
import { makeRenderer, pixelRatio } from "./renderer";

export interface StageListener {
  /** Null while it has not come. */
  characterNamed(name: string): Character | null;
  /** There is room for this sender's next frame. It is so many of its own diagonals away. */
  onTaken(sender: number, distance: number): void;
  /** `frames` are those that were drawn for the first time. */
  onDrawn(frames: Frame[]): void;
  onUnreadableImage(): void;
}

/** Draws the performers on their floor, whenever something has changed. */
export class Stage {
  readonly orbit: Orbit;
  readonly immersion: Immersion;
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly room = new Group();
  private readonly floor = new Floor();
  private readonly cast = new Map<number, Performer>();
  private readonly offered = new Map<number, Frame>();
  /** Frames whose images are being decoded. */
  private readonly preparing = new Map<number, Frame>();
  private readonly images = new ImageShelf(() => this.listener.onUnreadableImage());
  private readonly extent = new Extent();
  private look: Look = { style: "textured", camera: null };
  private showsSkeletons = false;
  private insets: Insets = { top: 0, bottom: 0 };
  private fixedCamera: PerspectiveCamera | null = null;
  private rehearsal: Group | null = null;
  private isStale = true;
  private needsResize = true;
  private lastTickMs = 0;

  /** Throws where the browser has no WebGL 2. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly listener: StageListener,
  ) {
    this.renderer = makeRenderer(canvas);
    this.orbit = new Orbit(canvas);
    this.immersion = new Immersion(
      this.renderer,
      this.room,
      this.floor.object,
      () => (this.needsResize = true),
    );
    this.scene.add(this.room.add(this.floor.object));
    // Only characters and models are lit by these. A filmed surface brings its own light.
    const sun = new DirectionalLight(0xffffff, 1.5);
    sun.position.set(1, 2, 2.5);
    this.scene.add(sun, new HemisphereLight(0xffffff, 0x9098a8, 2));
    new ResizeObserver(() => (this.needsResize = true)).observe(canvas);
    canvas.addEventListener("webglcontextrestored", () => (this.isStale = true));
    canvas.addEventListener("dblclick", () => this.resetView());
    this.renderer.setAnimationLoop((timeMs) => this.tick(timeMs));
  }

  performers(): Performer[] {
    return [...this.cast.values()];
  }

  performer(sender: number): Performer | undefined {
    return this.cast.get(sender);
  }

  /** Something that it does not know of has changed. */
  redraw(): void {
    this.isStale = true;
  }

  setPeople(people: Person[]): void {
    const standing = new Map(people.filter(({ place }) => place).map((person) => [person.sender, person]));
    for (const [sender, performer] of this.cast) {
      if (standing.has(sender)) continue;
      performer.dispose();
      this.cast.delete(sender);
      this.extent.reset();
    }
    for (const [sender, person] of standing) {
      const performer = this.cast.get(sender) ?? new Performer(this.look, this.images);
      this.cast.set(sender, performer);
      this.room.add(performer.object);
      if (performer.stand(person)) this.extent.reset();
    }
    this.dress();
  }

  /** Gives each performer its character, if that has come. */
  dress(): void {
    for (const performer of this.cast.values()) {
      performer.figures.wear(this.listener.characterNamed(performer.avatar));
      performer.figures.showsSkeletons = this.showsSkeletons;
      performer.setLook(this.look);
    }
    this.isStale = true;
  }

  /** Poses may take over at any time from now on. */
  prepareForPoses(): void {
    if (this.rehearsal) return;
    this.scene.add((this.rehearsal = makePosedRehearsal()));
    this.isStale = true;
  }

  showSkeletons(isOn: boolean): void {
    this.showsSkeletons = isOn;
    this.dress();
  }

  /** Takes the frame over, and draws it with the screen's next refresh once its images are decoded. */
  offer(frame: Frame): void {
    const images = imagesOf(frame);
    this.preparing.delete(frame.sender);
    if (!images.every((image) => this.images.has(image))) {
      this.preparing.set(frame.sender, frame);
      void this.images.load(images).then(() => {
        if (this.preparing.get(frame.sender) === frame) this.offer(frame);
      });
      return;
    }
    closePicture(this.offered.get(frame.sender)?.picture);
    this.offered.set(frame.sender, frame);
  }

  /** Until the sender's next frame. */
  hide(sender: number): void {
    closePicture(this.offered.get(sender)?.picture);
    const wasPreparing = this.preparing.delete(sender);
    if (this.offered.delete(sender) || wasPreparing) this.listener.onTaken(sender, this.distanceOf(sender));
    this.cast.get(sender)?.show(null);
    this.isStale = true;
  }

  clear(): void {
    for (const frame of this.offered.values()) closePicture(frame.picture);
    this.offered.clear();
    this.preparing.clear();
    this.setPeople([]);
    this.resetView();
  }

  /** Choosing a camera also turns the view to its side. */
  setLook(look: Look): void {
    const { camera } = look;
    if (camera !== null && camera !== this.look.camera) {
      const [direction] = this.performers().flatMap((performer) => performer.directionOfCamera(camera) ?? []);
      if (direction) this.orbit.lookFrom(direction);
    }
    this.look = look;
    for (const performer of this.cast.values()) performer.setLook(look);
    this.isStale = true;
  }

  setInsets(insets: Insets): void {
    this.insets = insets;
    this.needsResize = true;
  }

  resetView(): void {
    this.fixedCamera = null;
    this.floor.object.visible = true;
    this.extent.reset();
    this.orbit.lookFrom();
    this.isStale = true;
  }

  /** Looks through a camera of the first performer's world, with no floor, until the view is reset. */
  fixView(view: OrbitView): void {
    const performer = this.performers().find(({ frame }) => frame);
    if (!performer) return;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const fieldOfViewDeg = MathUtils.radToDeg(2 * Math.atan(height / 2 / view.focal));
    this.fixedCamera = new PerspectiveCamera(fieldOfViewDeg, width / height, 0.1, 200);
    // OpenCV's cameras look along +Z with Y down, and three.js's along -Z with Y up.
    const pose = worldFromCamera(view).scale(new Vector3(1, -1, -1));
    this.fixedCamera.applyMatrix4(pose.premultiply(performer.object.matrix));
    this.fixedCamera.scale.setScalar(1);
    this.floor.object.visible = false;
    this.isStale = true;
  }

  /** Where a point of the floor's space is on the canvas, in CSS pixels. Null behind the camera. */
  project(point: Vector3): { x: number; y: number } | null {
    const { x, y, z } = point.clone().project(this.orbit.camera);
    if (Math.abs(z) > 1) return null;
    return { x: ((1 + x) / 2) * this.canvas.clientWidth, y: ((1 - y) / 2) * this.canvas.clientHeight };
  }

  private distanceOf(sender: number): number {
    const bounds = this.cast.get(sender)?.bounds;
    if (!bounds || bounds.isEmpty() || this.fixedCamera) return 0;
    const distance = bounds.getCenter(new Vector3()).distanceTo(this.orbit.camera.position);
    return distance / (bounds.getSize(new Vector3()).length() || 1);
  }

  private tick(timeMs: number): void {
    const { isPresenting } = this.renderer.xr;
    if (this.needsResize && !isPresenting) this.resize();
    const wasEmpty = this.performers().every(({ bounds }) => bounds.isEmpty());
    const frames = this.takeFrames();
    const bodies = this.performers().flatMap(({ bounds }) => (bounds.isEmpty() ? [] : bounds));
    const roams = this.performers().some(({ frame }) => frame?.placement);
    this.orbit.carry(this.extent.take(bodies, roams, timeMs - this.lastTickMs));
    if (wasEmpty && bodies.length > 0) this.orbit.jump();

    const needsDrawing = isPresenting || this.orbit.advance(this.extent.box, timeMs - this.lastTickMs);
    this.lastTickMs = timeMs;
    if (!needsDrawing && !this.isStale && frames.length === 0) return;
    this.isStale = false;
    this.floor.lay(this.extent, bodies);
    this.renderer.render(
      this.scene,
      isPresenting ? this.immersion.camera : (this.fixedCamera ?? this.orbit.camera),
    );
    this.rehearsal?.removeFromParent();
    this.listener.onDrawn(frames);
  }

  private takeFrames(): Frame[] {
    const frames: Frame[] = [];
    for (const [sender, frame] of this.offered) {
      // The worker decodes the next one while this one is drawn.
      this.listener.onTaken(sender, this.distanceOf(sender));
      const performer = this.cast.get(sender);
      performer?.show(frame);
      if (performer) frames.push(frame);
      else closePicture(frame.picture);
    }
    this.offered.clear();
    if (frames.length === 0) return frames;
    const shown = this.performers().flatMap(({ frame }) => frame ?? []);
    this.images.keep([...shown, ...this.preparing.values()].flatMap(imagesOf));
    return frames;
  }

  private resize(): void {
    const width = Math.max(1, this.canvas.clientWidth);
    const height = Math.max(1, this.canvas.clientHeight);
    this.renderer.setDrawingBufferSize(width, height, pixelRatio());
    this.orbit.resize(width, height, this.insets);
    this.needsResize = false;
    this.isStale = true;
  }
}
