export const STYLES = ["textured", "shaded", "wireframe", "cameras"] as const;

/** How performers are drawn. */
export interface Look {
  style: (typeof STYLES)[number];
  /** In the style `cameras`: the one whose image is shown alone. Null tints by all cameras' shares. */
  camera: number | null;
}

/** Red, green and blue from 0 to 1. Sixteen hues differ, and neighbours do not blend to grey. */
export function cameraColor(camera: number): [number, number, number] {
  const hueDeg = 165 + 67.5 * camera;
  const channel = (peakDeg: number) => 0.66 + 0.33 * Math.cos(((hueDeg - peakDeg) * Math.PI) / 180);
  return [channel(0), channel(120), channel(240)];
}
