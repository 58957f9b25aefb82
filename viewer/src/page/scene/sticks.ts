import {
  CapsuleGeometry,
  Color,
  InstancedMesh,
  Matrix4,
  MeshBasicMaterial,
  Quaternion,
  SRGBColorSpace,
  Vector3,
} from "three";

import type { Figure } from "../../frame";
import { cameraColor } from "./look";

const MOST_BONES = 1024;
const RADIUS_M = 0.011;
const JOINT_RADIUS_M = 0.02;
/** The brightness of a bone that is only a guess. */
const GUESSED = 0.3;
const UP = new Vector3(0, 1, 0);

/** Skeletons as sticks that show through whatever is around them, in a colour for each person. */
export class Sticks {
  readonly object = new InstancedMesh(
    new CapsuleGeometry(1, 0, 3, 8),
    new MeshBasicMaterial({ depthTest: false, transparent: true }),
    2 * MOST_BONES,
  );

  constructor() {
    this.object.frustumCulled = false;
    this.object.renderOrder = 1;
    this.object.setColorAt(0, new Color());
    this.object.count = 0;
  }

  show(figures: Figure[]): void {
    const { object } = this;
    object.count = 0;
    const add = (center: Vector3, turn: Quaternion, radii: Vector3, color: Color) => {
      object.setMatrixAt(object.count, new Matrix4().compose(center, turn, radii));
      object.setColorAt(object.count++, color);
    };
    for (const { person, boneEnds, confidence } of figures) {
      for (let bone = 0; 6 * bone < boneEnds.length && object.count < 2 * MOST_BONES; ++bone) {
        const from = new Vector3().fromArray(boneEnds, 6 * bone);
        const to = new Vector3().fromArray(boneEnds, 6 * bone + 3);
        const length = from.distanceTo(to);
        const turn = new Quaternion().setFromUnitVectors(UP, to.clone().sub(from).normalize());
        const color = new Color()
          .setRGB(...cameraColor(person), SRGBColorSpace)
          .multiplyScalar(GUESSED + (1 - GUESSED) * (confidence[bone] ?? 1));
        // Fingers would vanish under joints of the full size.
        const share = Math.min(1, length / (4 * JOINT_RADIUS_M));
        add(from.lerp(to, 0.5), turn, new Vector3(share * RADIUS_M, length / 2, share * RADIUS_M), color);
        add(to, turn, new Vector3().setScalar(share * JOINT_RADIUS_M), color);
      }
    }
    object.visible = object.count > 0;
    object.instanceMatrix.needsUpdate = true;
    if (object.instanceColor) object.instanceColor.needsUpdate = true;
  }

  dispose(): void {
    this.object.geometry.dispose();
    this.object.material.dispose();
    this.object.dispose();
  }
}
