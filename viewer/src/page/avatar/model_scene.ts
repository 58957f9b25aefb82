import { Bone, BufferAttribute, Group, Matrix4, Skeleton, SkinnedMesh } from "three";

import type { Model, ModelJoint } from "../../model";
import { decodeImage } from "../scene/image_shelf";
import { geometryOfModel, materialsOfModel } from "../scene/model_parts";

function boneOf({ name, translation, rotation, scale }: ModelJoint): Bone {
  const bone = new Bone();
  bone.name = name;
  bone.position.fromArray(translation);
  bone.quaternion.fromArray(rotation);
  bone.scale.fromArray(scale);
  return bone;
}

/** A model with a rig, as a glTF's scene would have it. */
export async function sceneOfModel(model: Model): Promise<Group> {
  const scene = new Group();
  const { rig } = model;
  if (!rig) return scene;
  const bones: Bone[] = [];
  for (const joint of rig.joints) {
    const bone = boneOf(joint);
    (bones[joint.parent] ?? scene).add(bone);
    bones.push(bone);
  }
  const geometry = geometryOfModel(model)
    .setAttribute("skinIndex", new BufferAttribute(rig.skinJoints, 4))
    .setAttribute("skinWeight", new BufferAttribute(rig.skinWeights, 4));
  // A character shows only its base colours.
  const used = new Set(model.materials.map(({ images }) => images[0]));
  const bitmaps = model.images.map(async (image, i) => (image && used.has(i) ? decodeImage(image) : null));
  const skin = new SkinnedMesh(geometry, materialsOfModel(model, await Promise.all(bitmaps)));
  const inverses = rig.joints.map(({ jointFromMesh }) => new Matrix4().fromArray(jointFromMesh));
  skin.bind(new Skeleton(bones, inverses), new Matrix4());
  return scene.add(skin);
}
