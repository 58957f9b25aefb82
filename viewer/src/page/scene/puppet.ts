import {
  DoubleSide,
  type Material,
  type Mesh,
  MeshBasicMaterial,
  MeshLambertMaterial,
  type Object3D,
  SkinnedMesh,
  Vector3,
} from "three";
import { clone } from "three/addons/utils/SkeletonUtils.js";

import { type Character, jointsOf, meshesOf } from "../avatar/character";
import type { Look } from "./look";

const MATRIX_FIELDS = 16;
const JOINT_FIELDS = 7;
/** Of each mesh. */
const SURFACE_SAMPLES = 150;
export const STAND_INS: Partial<Record<Look["style"], Material>> = {
  shaded: new MeshLambertMaterial({ color: 0xb9bec7, flatShading: true, side: DoubleSide }),
  wireframe: new MeshBasicMaterial({ color: 0x9fd8cf, wireframe: true }),
};

/** A copy of a character with joints of its own. three.js skins it. */
export class Puppet {
  readonly object: Object3D;
  private readonly joints: Object3D[];
  private readonly materials: Map<Mesh, Mesh["material"]>;

  constructor({ scene }: Character) {
    this.object = clone(scene);
    this.object.matrixAutoUpdate = false;
    this.joints = jointsOf(this.object);
    this.materials = new Map(meshesOf(this.object).map((mesh) => [mesh, mesh.material]));
  }

  /** See `Posture.pose`. */
  strike(pose: Float32Array, { style }: Look): void {
    this.object.matrix.fromArray(pose);
    this.object.matrixWorldNeedsUpdate = true;
    this.joints.forEach(({ position, quaternion }, index) => {
      position.fromArray(pose, MATRIX_FIELDS + JOINT_FIELDS * index);
      quaternion.fromArray(pose, MATRIX_FIELDS + JOINT_FIELDS * index + 3);
    });
    for (const [mesh, own] of this.materials) mesh.material = STAND_INS[style] ?? own;
  }

  /** Some points of its surface, in its parent's space. */
  samples(): Vector3[] {
    this.object.parent?.updateWorldMatrix(true, false);
    this.object.updateMatrixWorld(true);
    const parentFromWorld = this.object.matrixWorld.clone().invert().premultiply(this.object.matrix);
    return [...this.materials.keys()].flatMap((mesh) => {
      const { count } = mesh.geometry.getAttribute("position");
      const parentFromMesh = parentFromWorld.clone().multiply(mesh.matrixWorld);
      const length = Math.min(count, SURFACE_SAMPLES);
      return Array.from({ length }, (_, i) =>
        mesh.getVertexPosition(Math.floor((i * count) / length), new Vector3()).applyMatrix4(parentFromMesh),
      );
    });
  }

  dispose(): void {
    this.object.removeFromParent();
    for (const mesh of this.materials.keys()) if (mesh instanceof SkinnedMesh) mesh.skeleton.dispose();
  }
}
