import {
  BufferAttribute,
  type Group,
  Light,
  type Material,
  Mesh,
  MeshLambertMaterial,
  MeshStandardMaterial,
  type Object3D,
  SkinnedMesh,
  Vector3,
} from "three";

import type { Matrix, Posture } from "../../frame";
import { disposeMaterial } from "../scene/model_parts";
import type { Puppeteer, Rig } from "./puppeteer";

const JOINT_FIELDS = 11;
const VERTEX_FIELDS = 11;
/** Meshes can share their vertices, so the file's size does not limit this. */
const MOST_VERTICES = 4_000_000;

function descendantsOf(scene: Object3D): Object3D[] {
  const all: Object3D[] = [];
  scene.traverse((object) => all.push(object));
  return all.slice(1);
}

export function meshesOf(scene: Object3D): Mesh[] {
  return descendantsOf(scene).filter((object): object is Mesh => object instanceof Mesh);
}

/** What a pose places, with parents first. */
export function jointsOf(scene: Object3D): Object3D[] {
  return descendantsOf(scene).filter((object) => !(object instanceof Mesh) || object.children.length > 0);
}

function rigOf(scene: Group, skins: SkinnedMesh[]): Rig {
  const list = jointsOf(scene);
  const indices = new Map<Object3D | null | undefined, number>(list.map((joint, index) => [joint, index]));
  const joints = new Float32Array(JOINT_FIELDS * list.length);
  list.forEach(({ parent, position, quaternion, scale }, index) => {
    joints.set([indices.get(parent) ?? -1, ...position, ...quaternion, ...scale], JOINT_FIELDS * index);
  });

  const count = skins.reduce((sum, { geometry }) => sum + geometry.getAttribute("position").count, 0);
  if (count > MOST_VERTICES) throw new Error("the character has too many vertices. Export a simpler one");
  const vertices = new Float32Array(VERTEX_FIELDS * count);
  const point = new Vector3();
  let at = 0;
  scene.updateMatrixWorld(true);
  for (const skin of skins) {
    const bones = skin.geometry.getAttribute("skinIndex");
    const weights = skin.geometry.getAttribute("skinWeight");
    for (let v = 0; v < skin.geometry.getAttribute("position").count; ++v, at += VERTEX_FIELDS) {
      skin.getVertexPosition(v, point).applyMatrix4(skin.matrixWorld).toArray(vertices, at);
      const sum = weights.getX(v) + weights.getY(v) + weights.getZ(v) + weights.getW(v);
      for (let slot = 0; slot < 4; ++slot) {
        vertices[at + 3 + slot] = indices.get(skin.skeleton.bones[bones.getComponent(v, slot)]) ?? 0;
        vertices[at + 7 + slot] = weights.getComponent(v, slot) / sum;
      }
    }
  }
  const names = list.map(({ userData, name }) => (typeof userData.name === "string" ? userData.name : name));
  return { names, joints, vertices };
}

/** The base colour alone, as `telemesh render` shows it. Metal would be black without a sky to mirror. */
function matteOf(material: Material): Material {
  if (!(material instanceof MeshStandardMaterial)) return material;
  const { color, map, side, vertexColors, flatShading, opacity, transparent, alphaTest } = material;
  const cutout = { opacity, alphaTest: transparent ? 0.5 : alphaTest };
  return new MeshLambertMaterial({ color, map, side, vertexColors, flatShading, ...cutout });
}

/** A humanoid, of which any number of puppets are copies. */
export class Character {
  readonly id: number;

  /** Takes the scene over. Throws if it is no skinned humanoid. */
  constructor(
    readonly scene: Group,
    private readonly puppeteer: Puppeteer,
  ) {
    const skins = meshesOf(scene).filter((mesh): mesh is SkinnedMesh => mesh instanceof SkinnedMesh);
    if (skins.length === 0) {
      throw new Error("the character has no skin. Rig it, and export it with skinning turned on");
    }
    const { id, weights } = puppeteer.openCharacter(rigOf(scene, skins));
    this.id = id;
    let at = 0;
    for (const { geometry } of skins) {
      const end = at + 4 * geometry.getAttribute("position").count;
      geometry.setAttribute("skinWeight", new BufferAttribute(weights.slice(at, end), 4));
      at = end;
    }
    for (const mesh of meshesOf(scene)) {
      mesh.material = Array.isArray(mesh.material) ? mesh.material.map(matteOf) : matteOf(mesh.material);
      // Its bounds are those of the rest pose.
      mesh.frustumCulled = false;
    }
    for (const object of descendantsOf(scene)) if (object instanceof Light) object.intensity = 0;
  }

  poseAsBody(floorFromWorld: Matrix, body: number[]): Posture {
    return this.puppeteer.poseAsBody(this.id, floorFromWorld, body);
  }

  dispose(): void {
    this.puppeteer.closeCharacter(this.id);
    for (const { geometry, material } of meshesOf(this.scene)) {
      geometry.dispose();
      [material].flat().forEach(disposeMaterial);
    }
  }
}
