// What the receiver decodes. viewer/wasm/README.md gives the layouts.

import { type CodedImage, layersOf, type Model, type PosedFigure } from "./model";

export type Vector = [number, number, number];

/** 16 numbers, column by column. */
export type Matrix = number[];

/** One camera's rectangle of the mosaic, with the lens of that rectangle alone. */
export interface Tile {
  x: number;
  y: number;
  width: number;
  height: number;
  fx: number;
  fy: number;
  cx: number;
  cy: number;
  /** k1 k2 p1 p2 k3 k4 k5 k6. */
  distortion: number[];
  distortionCenter: [number, number];
  tangentialFactor: number;
  cameraFromWorld: Matrix;
}

export interface Mosaic {
  width: number;
  height: number;
  tiles: Tile[];
}

export interface Shape {
  vertexCount: number;
  box: { min: Vector; max: Vector };
  positions: Float32Array<ArrayBuffer>;
  normals: Float32Array<ArrayBuffer>;
  indices: Uint32Array<ArrayBuffer>;
  weights: Uint8Array<ArrayBuffer>;
  fill: Float32Array<ArrayBuffer>;
}

/** That of a frame which has only figures. */
export const NO_SHAPE: Shape = {
  vertexCount: 0,
  box: { min: [0, 0, 0], max: [0, 0, 0] },
  positions: new Float32Array(),
  normals: new Float32Array(),
  indices: new Uint32Array(),
  weights: new Uint8Array(),
  fill: new Float32Array(),
};

export interface Posture {
  /** The character's matrix, and then each joint's translation and rotation. Empty without one. */
  pose: Float32Array;
  /** Six numbers for each bone. */
  boneEnds: Float32Array;
}

/** One person's skeleton. A tracked one has a `body` to retarget, and a motion's has its `pose`. */
export interface Figure {
  person: number;
  boneEnds: ArrayLike<number>;
  /** For each bone, from 0 to 1. It is 1 where there is none. */
  confidence: number[];
  body?: number[];
  pose?: Posture["pose"];
}

/** Full-range BT.601. `chroma` holds Cb and Cr in turns, at half the width and half the height. */
export interface Planes {
  width: number;
  height: number;
  luma: Uint8Array<ArrayBuffer>;
  chroma: Uint8Array<ArrayBuffer>;
}

export type Picture = ImageBitmap | Planes;

export function isPlanar(picture: Picture | null): picture is Planes {
  return picture !== null && "luma" in picture;
}

export function closePicture(picture: Picture | null | undefined): void {
  if (picture instanceof ImageBitmap) picture.close();
}

/** A shape with the picture that was taken with it. Whoever holds it closes the picture. */
export interface Frame {
  sender: number;
  track: string;
  number: number;
  timestampUs: number;
  /** When it reached the sender, as `nowMs` counts. Null in a clip, and before the first pong. */
  arrivalMs: number | null;
  shape: Shape;
  mosaic: Mosaic | null;
  picture: Picture | null;
  figures: Figure[];
  /** In place of the shape, on the model track and the spectral ones. */
  model?: Model;
  /** Of a deforming object: its share of the vertices, and when it was ready, as `nowMs` counts. */
  deformed?: { share: number; decodedMs: number };
  /** In place of the shape, on the pose track: those of the figures who have a stored mesh. */
  posed?: PosedFigure[];
  /** Where in the performer's world a walk through a motion graph plays it. */
  placement?: Matrix | undefined;
}

/** The meshes or points of a frame, whichever way they came. */
export function surfacesOf({ shape, model, posed = [] }: Frame): Pick<Shape, "positions" | "indices">[] {
  return [shape, ...(model ? [model] : []), ...posed.map(({ shown }) => shown)].filter(
    ({ positions }) => positions.length > 0,
  );
}

/** Those that must be decoded before it is drawn. */
export function imagesOf({ model, posed = [] }: Frame): CodedImage[] {
  const images = [...(model?.images ?? []), ...posed.flatMap(layersOf).map(({ image }) => image)];
  return images.filter((image) => image !== null);
}

/** A pinhole camera with OpenCV's axes. */
export interface OrbitView {
  cameraFromWorld: Matrix;
  focal: number;
}
