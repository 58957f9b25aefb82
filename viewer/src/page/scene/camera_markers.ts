import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  LineBasicMaterial,
  LineSegments,
  Matrix4,
  SRGBColorSpace,
  Vector3,
} from "three";

import type { Tile } from "../../frame";
import { cameraColor } from "./look";

const APEX = [0, 0, 0];
const CORNERS = [
  [-0.1, -0.075, 0.16],
  [0.1, -0.075, 0.16],
  [0.1, 0.075, 0.16],
  [-0.1, 0.075, 0.16],
];
const EDGE_ENDS = CORNERS.flatMap((corner, i) => [APEX, corner, corner, CORNERS[(i + 1) % 4] ?? corner]);

export function worldFromCamera({ cameraFromWorld }: Pick<Tile, "cameraFromWorld">): Matrix4 {
  return new Matrix4().fromArray(cameraFromWorld).invert();
}

/** A small pyramid where each camera stands, in its colour. */
export class CameraMarkers {
  readonly object = new LineSegments(new BufferGeometry(), new LineBasicMaterial({ vertexColors: true }));

  show(tiles: Tile[]): void {
    this.object.visible = tiles.length > 0;
    if (!this.object.visible) return;
    const positions = tiles.map(worldFromCamera).flatMap((pose) => {
      return EDGE_ENDS.flatMap((end) => new Vector3().fromArray(end).applyMatrix4(pose).toArray());
    });
    const colors = tiles.flatMap((_, k) => {
      const { r, g, b } = new Color().setRGB(...cameraColor(k), SRGBColorSpace);
      return EDGE_ENDS.flatMap(() => [r, g, b]);
    });
    this.object.geometry.dispose();
    this.object.geometry = new BufferGeometry()
      .setAttribute("position", new Float32BufferAttribute(positions, 3))
      .setAttribute("color", new Float32BufferAttribute(colors, 3));
  }

  dispose(): void {
    this.object.geometry.dispose();
    this.object.material.dispose();
  }
}
