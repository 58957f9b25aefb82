import { Box3, BufferAttribute, BufferGeometry, Group, Matrix4, Mesh, Sphere, Vector3 } from "three";

import { type Frame, type Shape, surfacesOf } from "../../frame";
import type { Model } from "../../model";
import type { Person } from "../../worker_interface";
import { CameraMarkers, worldFromCamera } from "./camera_markers";
import { Figures } from "./figures";
import type { ImageShelf } from "./image_shelf";
import type { Look } from "./look";
import { ModelSurface } from "./model_surface";
import { type Paint, Paints } from "./paints";
import { PosedSurfaces } from "./posed_surfaces";

/** Enough vertices to find the bounds within a centimetre or two. */
const BOUNDS_SAMPLES = 2000;

function geometryOf({ vertexCount, box, positions, normals, indices, weights, fill }: Shape): BufferGeometry {
  const geometry = new BufferGeometry()
    .setIndex(new BufferAttribute(indices, 1))
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("normal", new BufferAttribute(normals, 3))
    .setAttribute("fill", new BufferAttribute(fill, 2));
  const blockSize = 4 * vertexCount;
  for (let block = 0; block * blockSize < weights.length; ++block) {
    const values = weights.subarray(block * blockSize, (block + 1) * blockSize);
    geometry.setAttribute(`weights${block}`, new BufferAttribute(values, 4, true));
  }
  geometry.boundingSphere = new Box3().setFromArray([...box.min, ...box.max]).getBoundingSphere(new Sphere());
  return geometry;
}

function paintOf({ style, camera }: Look, { picture, mosaic }: Frame): Paint {
  if (style === "wireframe") return "UNDER_WIRES";
  if (style === "shaded" || !mosaic?.tiles.length) return "CLAY_ONLY";
  if (style === "textured") return picture ? "BLENDED" : "CLAY_ONLY";
  return camera !== null && picture ? "ONE_CAMERA" : "TINTED";
}

/** One sender's surface and figures on the shared floor. */
export class Performer {
  /** Its matrix takes the performer's world to the floor. */
  readonly object = new Group();
  /** On the floor. Empty while nothing is shown. */
  readonly bounds = new Box3();
  name = "";
  avatar = "";
  frame: Frame | null = null;
  readonly figures = new Figures();
  private readonly paints = new Paints();
  private readonly surface = new Mesh();
  private readonly wires = new Mesh();
  private readonly markers = new CameraMarkers();
  readonly model: ModelSurface;
  private readonly posed: PosedSurfaces;
  private person: Person | null = null;
  /** The object's matrix, before a frame's own placement. */
  private readonly stance = new Matrix4();
  /** As its first model has it, so that a sequence neither slides nor breathes. */
  private standing: Pick<Model, "floorFromWorld" | "scale"> | null = null;

  constructor(
    private look: Look,
    images: ImageShelf,
  ) {
    this.model = new ModelSurface(images);
    this.posed = new PosedSurfaces(images, this.paints);
    this.object.add(this.model.object, this.posed.object);
    this.object.matrixAutoUpdate = false;
    this.object.visible = false;
    this.object.add(this.surface, this.wires, this.markers.object, this.figures.object);
  }

  /** Says whether that moved the performer. */
  stand(person: Person): boolean {
    const { name, avatar, place } = (this.person = person);
    const floorFromWorld = person.floorFromWorld ?? this.standing?.floorFromWorld ?? null;
    const scale = this.standing?.scale ?? 1;
    const matrix = this.stance;
    const before = matrix.clone();
    this.name = name;
    this.avatar = avatar;
    this.figures.floorFromWorld = floorFromWorld;
    if (floorFromWorld) matrix.fromArray(floorFromWorld);
    else matrix.identity();
    matrix.premultiply(new Matrix4().makeScale(scale, scale, scale));
    matrix.setPosition(new Vector3().setFromMatrixPosition(matrix).add(new Vector3(...(place ?? [0, 0, 0]))));
    this.place();
    this.measure();
    return !matrix.equals(before);
  }

  /** Takes the frame's picture over. Null shows nothing. */
  show(frame: Frame | null): void {
    this.frame = frame;
    if (frame?.model && !this.standing) {
      this.standing = { floorFromWorld: frame.model.floorFromWorld, scale: frame.model.scale };
      if (this.person) this.stand(this.person);
    }
    this.place();
    this.model.show(frame?.model, this.standing?.scale ?? 1);
    this.surface.geometry.dispose();
    this.surface.geometry = this.wires.geometry = frame ? geometryOf(frame.shape) : new BufferGeometry();
    this.paints.load(frame?.mosaic ?? null, frame?.picture ?? null);
    this.setLook(this.look);
  }

  setLook(look: Look): void {
    this.look = look;
    this.figures.show(this.frame, look);
    this.model.setLook(look);
    this.posed.show(this.frame?.posed ?? [], look);
    this.measure();
    this.object.visible = !this.bounds.isEmpty();
    this.surface.visible = this.wires.visible = Boolean(this.frame?.shape.vertexCount);
    if (!this.frame || !this.surface.visible) {
      this.markers.show([]);
      return;
    }
    this.paints.chooseCamera(look.camera ?? 0);
    this.surface.material = this.paints.material(paintOf(look, this.frame));
    this.wires.visible = look.style === "wireframe";
    if (this.wires.visible) this.wires.material = this.paints.material("WIRES");
    this.markers.show(
      look.style === "cameras" && look.camera === null ? (this.frame.mosaic?.tiles ?? []) : [],
    );
  }

  /** From the performer toward one of its cameras, on the floor. */
  directionOfCamera(camera: number): Vector3 | null {
    const tile = this.frame?.mosaic?.tiles[camera];
    if (!tile || this.bounds.isEmpty()) return null;
    const place = new Vector3().setFromMatrixPosition(worldFromCamera(tile)).applyMatrix4(this.object.matrix);
    return place.sub(this.bounds.getCenter(new Vector3())).normalize();
  }

  dispose(): void {
    this.object.removeFromParent();
    this.surface.geometry.dispose();
    this.model.dispose();
    this.posed.dispose();
    this.paints.dispose();
    this.markers.dispose();
    this.figures.dispose();
  }

  private place(): void {
    const placement = this.frame?.placement;
    this.object.matrix.copy(this.stance);
    if (placement) this.object.matrix.multiply(new Matrix4().fromArray(placement));
    this.object.matrixWorldNeedsUpdate = true;
  }

  /** The shape's own box would grow when it is turned, so this goes by the vertices. */
  private measure(): void {
    this.bounds.makeEmpty();
    if (!this.frame) return;
    const surfaces = surfacesOf(this.frame);
    const point = new Vector3();
    for (const { positions } of surfaces) {
      // A model's few vertices on a large face can be all that shows how far it reaches.
      const step = this.frame.model ? 3 : 3 * Math.ceil(positions.length / 3 / BOUNDS_SAMPLES);
      for (let at = 0; at < positions.length; at += step) {
        this.bounds.expandByPoint(point.fromArray(positions, at).applyMatrix4(this.object.matrix));
      }
    }
    if (surfaces.length > 0) return;
    for (const sample of this.figures.samples(this.frame)) {
      sample.applyMatrix4(this.object.matrix);
      if (Number.isFinite(sample.lengthSq())) this.bounds.expandByPoint(sample);
    }
  }
}
