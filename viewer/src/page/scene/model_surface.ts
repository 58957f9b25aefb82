import {
  BufferAttribute,
  BufferGeometry,
  Color,
  Group,
  type Material,
  Mesh,
  Points,
  PointsMaterial,
  Sphere,
  Vector3,
} from "three";

import type { Model } from "../../model";
import type { ImageShelf } from "./image_shelf";
import type { Look } from "./look";
import { CLAY, disposeMaterial, geometryOfModel, materialsOfModel } from "./model_parts";
import { STAND_INS } from "./puppet";

/** As a share of the cloud's radius. */
const WIDEST_POINT = 0.04;
const TOWARD_LIGHT = new Vector3(1, 2, 2.5).normalize();

/** Points are not lit, so these get the light as colours: by their normals, or as if on a ball. */
function shadePoints({ positions, normals }: Model, { center, radius }: Sphere): BufferAttribute {
  const colors = new Float32Array(positions.length);
  const facing = new Vector3();
  const clay = new Color(CLAY);
  const shade = new Color();
  for (let at = 0; at < colors.length; at += 3) {
    if (normals.length > 0) facing.fromArray(normals, at);
    else
      facing
        .fromArray(positions, at)
        .sub(center)
        .divideScalar(0.7 * radius || 1);
    const light = Math.max(0, 0.5 + 0.5 * facing.dot(TOWARD_LIGHT));
    shade
      .copy(clay)
      .multiplyScalar(0.06 + 1.2 * light ** 3)
      .toArray(colors, at);
  }
  return new BufferAttribute(colors, 3);
}

/** A sender's model: a mesh with its materials, or a cloud of points. */
export class ModelSurface {
  readonly object = new Group();
  private readonly mesh = new Mesh<BufferGeometry, Material | Material[]>();
  private readonly points = new Points(this.mesh.geometry, new PointsMaterial({ vertexColors: true }));
  private materials: Material[] = [];
  /** They outlast the first drawing of those that replace them, so that their shaders are kept. */
  private retired: Material[] = [];
  /** All that the materials were made from. */
  private recipe = "";
  private pointWidthM = 0;

  constructor(private readonly images: ImageShelf) {
    this.object.add(this.mesh, this.points);
    this.object.visible = false;
    // three.js sizes points as if the field of view were 90 degrees.
    this.points.onBeforeRender = (_renderer, _scene, { projectionMatrix }) => {
      this.points.material.size = this.pointWidthM * projectionMatrix.elements[5];
    };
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

  /** What is on show, with its own materials, in the model's own space. */
  copy(): Mesh | Points {
    const { geometry } = this.mesh;
    if (!this.mesh.visible) return new Points(geometry, this.points.material);
    return new Mesh(geometry, this.materials.length === 1 ? this.materials[0] : this.materials);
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

  private loadPoints(model: Model, scale: number): void {
    const { geometry } = this.points;
    geometry.computeBoundingSphere();
    const sphere = geometry.boundingSphere ?? new Sphere();
    // As if they were spread evenly over that sphere. Bare ones are finer, or all would be one blot.
    const isBare = model.colors.length + model.normals.length === 0;
    const spacing = Math.sqrt((4 * Math.PI) / (model.positions.length / 3));
    this.pointWidthM = Math.min(isBare ? spacing / 4 : spacing, WIDEST_POINT) * scale * sphere.radius;
    if (model.colors.length === 0) geometry.setAttribute("color", shadePoints(model, sphere));
  }
}
