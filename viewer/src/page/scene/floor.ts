import { type Box3, CircleGeometry, Mesh, ShaderMaterial, Vector2 } from "three";

import type { Extent } from "./extent";
import fragmentShader from "./floor_fragment.glsl";
import vertexShader from "./floor_vertex.glsl";

const MOST_SHADOWS = 16;
const MARGIN_M = 2.5;

/** The floor y = 0 that the performers share. */
export class Floor {
  private readonly uniforms = {
    center: { value: new Vector2() },
    radius: { value: MARGIN_M },
    shadows: { value: new Float32Array(4 * MOST_SHADOWS) },
    shadowCount: { value: 0 },
  };

  readonly object = new Mesh(
    new CircleGeometry(1, 48).rotateX(-Math.PI / 2),
    new ShaderMaterial({
      vertexShader,
      fragmentShader,
      uniforms: this.uniforms,
      defines: { MOST_SHADOWS },
      transparent: true,
      premultipliedAlpha: true,
      depthWrite: false,
    }),
  );

  constructor() {
    // The shader gives it its size.
    this.object.frustumCulled = false;
  }

  /** Reaches beyond `extent`, with a shadow under each of `bodies`. */
  lay(extent: Extent, bodies: Box3[]): void {
    const { center, radius, shadows, shadowCount } = this.uniforms;
    const { min, max } = extent.box.clone().translate(extent.center.clone().negate());
    center.value.set(extent.center.x, extent.center.z);
    radius.value = MARGIN_M + (extent.box.isEmpty() ? 0 : Math.max(-min.x, max.x, -min.z, max.z));
    const shaded = bodies.slice(0, MOST_SHADOWS);
    shadowCount.value = shaded.length;
    shadows.value.set(
      shaded.flatMap(({ min: a, max: b }) => {
        return [(a.x + b.x) / 2, (a.z + b.z) / 2, 0.2 + (b.x - a.x) / 3, 0.2 + (b.z - a.z) / 3];
      }),
    );
  }
}
