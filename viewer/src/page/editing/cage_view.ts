import {
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  Group,
  LineBasicMaterial,
  LineSegments,
  Points,
  PointsMaterial,
} from "three";

import type { Cage } from "../../cage";
import type { Vector } from "../../frame";

export type HandleState = "free" | "picked" | "taken";

const COLORS: Record<HandleState, Color> = {
  free: new Color(0x6fd3ff),
  picked: new Color(0xffd75e),
  taken: new Color(0xff6b7a),
};

const DOTS = { sizeAttenuation: false, vertexColors: true };

/** A cage's edges, which its object may hide, and its handles, which it only dims. */
export class CageView {
  readonly object = new Group();
  private readonly lines = new LineSegments(
    new BufferGeometry(),
    new LineBasicMaterial({ color: COLORS.free, transparent: true, opacity: 0.35 }),
  );
  private readonly handles = new Points(
    new BufferGeometry(),
    new PointsMaterial({ ...DOTS, size: 9 }),
  );
  private readonly hiddenHandles = new Points(
    this.handles.geometry,
    new PointsMaterial({ ...DOTS, size: 6, depthTest: false, transparent: true, opacity: 0.5 }),
  );

  constructor() {
    this.object.add(this.lines, this.handles, this.hiddenHandles);
  }

  show(points: Vector[], edges: Cage["edges"], states: HandleState[]): void {
    const geometry = () => new BufferGeometry().setAttribute("position", new Float32BufferAttribute(points.flat(), 3));
    const colors = states.flatMap((state) => COLORS[state].toArray());
    this.lines.geometry.dispose();
    this.handles.geometry.dispose();
    this.lines.geometry = geometry().setIndex(edges.flat());
    this.handles.geometry = geometry().setAttribute("color", new Float32BufferAttribute(colors, 3));
    this.hiddenHandles.geometry = this.handles.geometry;
  }

  dispose(): void {
    this.object.removeFromParent();
    for (const { geometry, material } of [this.lines, this.handles, this.hiddenHandles]) {
      geometry.dispose();
      material.dispose();
    }
  }
}
