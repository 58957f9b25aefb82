import {
  BufferAttribute,
  BufferGeometry,
  Color,
  Group,
  type Material,
  Mesh,
  Points,
  PointsMaterial,
  Vector3,
} from "three";

import type { Model } from "../../model";
import type { ImageShelf } from "./image_shelf";
import type { Look } from "./look";
import { CLAY, disposeMaterial, geometryOfModel, materialsOfModel } from "./model_parts";
import { STAND_INS } from "./puppet";

/** In spacings of the points, were they spread evenly over the sphere around them. */
const POINT_WIDTH = 2.2;
const LARGEST_POINT_SHARE = 0.06;
const TOWARD_LIGHT = new Vector3(1, 2, 2.5).normalize();

/** Points are not lit, so the light is put into the colours of those that have only normals. */
function shadeByNormals(geometry: BufferGeometry, normals: Float32Array): void {
  const colors = new Float32Array(normals.length);
  const normal = new Vector3();
  const clay = new Color(CLAY);
  const shade = new Color();
  for (let at = 0; at < normals.length; at += 3) {
    const light = 0.5 + 0.5 * normal.fromArray(normals, at).dot(TOWARD_LIGHT);
    shade
      .copy(clay)
      .multiplyScalar(0.08 + 0.92 * light ** 2)
      .toArray(colors, at);
  }
  geometry.setAttribute("color", new BufferAttribute(colors, 3));
}

/** A sender's model: a mesh with its materials, or a cloud of points. */
export class ModelSurface {
  readonly object = new Group();
  private readonly mesh = new Mesh<BufferGeometry, Material | Material[]>();
  private readonly points = new Points(this.mesh.geometry, new PointsMaterial());
  private materials: Material[] = [];
  /** They outlast the first drawing of those that replace them, so that their shaders are kept. */
  private retired: Material[] = [];
  /** All that the materials were made from. */
  private recipe = "";

  constructor(private readonly images: ImageShelf) {
    this.object.add(this.mesh, this.points);
    this.object.visible = false;
  }

  /** `scale` is that of the model on the floor. */
  show(model: Model | undefined, scale: number): void {
    this.object.visible = model !== undefined;
    this.mesh.geometry.dispose();
    this.mesh.geometry = this.points.geometry = model ? geometryOfModel(model) : new BufferGeometry();
    if (!model) return;
    this.mesh.visible = model.indices.length > 0;
    this.points.visible = !this.mesh.visible;
    if (this.mesh.visible) this.loadMaterials(model);
    else this.loadPoints(model, scale);
  }

  setLook({ style }: Look): void {
    this.mesh.material = STAND_INS[style] ?? this.materials;
  }

  dispose(): void {
    this.mesh.geometry.dispose();
    [...this.materials, ...this.retired, this.points.material].forEach(disposeMaterial);
  }

  private loadMaterials(model: Model): void {
    const { materials, images, normals, uvs, colors } = model;
    const attributes = [normals, uvs, colors].map(({ length }) => length > 0);
    const recipe = JSON.stringify([materials, images.map((image) => image?.name), attributes]);
    this.retired.splice(0).forEach(disposeMaterial);
    if (recipe === this.recipe) return;
    this.recipe = recipe;
    this.retired = this.materials;
    this.materials = materialsOfModel(
      model,
      images.map((image) => this.images.get(image)),
    );
  }

  private loadPoints({ positions, normals, colors }: Model, scale: number): void {
    const { geometry, material } = this.points;
    if (colors.length === 0 && normals.length > 0) shadeByNormals(geometry, normals);
    geometry.computeBoundingSphere();
    const share = Math.min(POINT_WIDTH * Math.sqrt((12 * Math.PI) / positions.length), LARGEST_POINT_SHARE);
    material.size = share * scale * (geometry.boundingSphere?.radius ?? 1);
    const vertexColors = geometry.hasAttribute("color");
    material.color.set(vertexColors ? 0xffffff : CLAY);
    if (vertexColors !== material.vertexColors) material.needsUpdate = true;
    material.vertexColors = vertexColors;
  }
}
