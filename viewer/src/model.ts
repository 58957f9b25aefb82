// Models and stored meshes, as the receiver decodes them. viewer/wasm/README.md gives the layouts.

import type { Matrix, Vector } from "./frame";

type Floats = Float32Array<ArrayBuffer>;

/** An image's file. The same name is the same image. */
export interface CodedImage {
  name: string;
  file: Blob;
}

/** glTF's metallic-roughness material, with linear colours. */
export interface ModelMaterial {
  baseColor: [number, number, number, number];
  emissive: Vector;
  metallic: number;
  roughness: number;
  alphaMode: "opaque" | "mask" | "blend";
  alphaCutoff: number;
  isUnlit: boolean;
  isClamped: boolean;
  /** Indices of the base colour, normal, metallic-roughness, occlusion and emissive images. */
  images: (number | null)[];
}

export interface ModelJoint {
  name: string;
  /** An earlier joint, or -1. */
  parent: number;
  translation: Vector;
  rotation: [number, number, number, number];
  scale: Vector;
  jointFromMesh: Matrix;
}

export interface ModelRig {
  joints: ModelJoint[];
  skinJoints: Uint16Array<ArrayBuffer>;
  skinWeights: Floats;
}

/** A mesh, or without indices a cloud of points. An attribute that it lacks is empty. */
export interface Model {
  positions: Floats;
  indices: Uint32Array<ArrayBuffer>;
  normals: Floats;
  uvs: Floats;
  colors: Floats;
  materials: ModelMaterial[];
  /** Of triangles. */
  runs: { material: number; first: number; count: number }[];
  /** Null for one that has not come. */
  images: (CodedImage | null)[];
  /** How it would stand if nothing else said, and its scale on the floor. */
  floorFromWorld: Matrix;
  scale: number;
  rig: ModelRig | null;
}

/** What never changes of a stored mesh. */
export interface StoredMesh {
  name: string;
  indices: Uint32Array<ArrayBuffer>;
  uvs: Floats;
  image: CodedImage | null;
}

export interface PosedMesh extends StoredMesh {
  positions: Floats;
  normals: Floats;
}

/** One person. During a switch of meshes, `shown` has the share `fade` of the pixels. */
export interface PosedFigure {
  person: number;
  shown: PosedMesh;
  leaving: PosedMesh | null;
  fade: number;
}

export function layersOf({ shown, leaving }: PosedFigure): PosedMesh[] {
  return leaving ? [shown, leaving] : [shown];
}

export function buffersOf({ positions, indices, normals, uvs, colors }: Model): ArrayBuffer[] {
  return [positions, indices, normals, uvs, colors].map(({ buffer }) => buffer);
}
