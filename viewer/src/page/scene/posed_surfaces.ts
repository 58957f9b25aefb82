import {
  BufferAttribute,
  BufferGeometry,
  DoubleSide,
  DynamicDrawUsage,
  Group,
  LinearFilter,
  type Material,
  Mesh,
  ShaderMaterial,
  Texture,
} from "three";

import type { PosedFigure, PosedMesh } from "../../model";
import type { ImageShelf } from "./image_shelf";
import type { Look } from "./look";
import type { Paints } from "./paints";
import fragmentShader from "./posed_fragment.glsl";
import vertexShader from "./posed_vertex.glsl";

/** Meshes that are not on show stay on the graphics card, since the same few come again and again. */
const MOST_SPARE = 6;

/** One stored mesh on the graphics card. Only its positions and normals change. */
class Layer {
  readonly object = new Group();
  private readonly surface: Mesh<BufferGeometry, Material>;
  private readonly wires: Mesh<BufferGeometry, Material>;
  private readonly texture: Texture | null = null;
  private readonly material: ShaderMaterial;
  private readonly moving: Record<"positions" | "normals", BufferAttribute>;
  private readonly share = { value: [0, 1] };

  constructor({ indices, uvs, positions }: PosedMesh, bitmap: ImageBitmap | ImageData | null) {
    const moving = () =>
      new BufferAttribute(new Float32Array(positions.length), 3).setUsage(DynamicDrawUsage);
    this.moving = { positions: moving(), normals: moving() };
    const geometry = new BufferGeometry()
      .setIndex(new BufferAttribute(indices, 1))
      .setAttribute("position", this.moving.positions)
      .setAttribute("normal", this.moving.normals);
    if (bitmap && uvs.length > 0) {
      geometry.setAttribute("uv", new BufferAttribute(uvs, 2));
      this.texture = new Texture(bitmap);
      this.texture.setValues({ flipY: false, generateMipmaps: false, minFilter: LinearFilter });
      this.texture.needsUpdate = true;
    }
    const uniforms = { colors: { value: this.texture }, share: this.share };
    this.material = new ShaderMaterial({ vertexShader, fragmentShader, uniforms, side: DoubleSide });
    this.surface = new Mesh(geometry, this.material);
    this.wires = new Mesh(geometry, this.material);
    this.surface.frustumCulled = this.wires.frustumCulled = false;
    this.object.add(this.surface, this.wires);
  }

  move(mesh: PosedMesh): void {
    for (const name of ["positions", "normals"] as const)
      this.moving[name].set(mesh[name]).needsUpdate = true;
  }

  /** It takes the pixels from `from` to `to`, of 0 to 1. Without colour, the larger share takes all. */
  paint({ style }: Look, paints: Paints, from: number, to: number): void {
    const hasColor = this.texture !== null && (style === "textured" || style === "cameras");
    this.share.value = [from, to];
    this.object.visible = hasColor || (from <= 0.5 && to > 0.5);
    this.wires.visible = style === "wireframe";
    if (this.wires.visible) this.wires.material = paints.material("WIRES");
    const plain = this.wires.visible ? "UNDER_WIRES" : "CLAY_ONLY";
    this.surface.material = hasColor ? this.material : paints.material(plain);
  }

  dispose(): void {
    this.object.removeFromParent();
    this.surface.geometry.dispose();
    this.texture?.dispose();
    this.material.dispose();
  }
}

/** Draws nothing, in the way of a stored mesh. A shader that is first needed mid-stream would stall it. */
export function makePosedRehearsal(): Group {
  const [indices, uvs, positions] = [new Uint32Array([0, 1, 2]), new Float32Array(6), new Float32Array(9)];
  const mesh = { name: "", indices, uvs, positions, normals: positions, image: null };
  return new Layer(mesh, new ImageData(1, 1)).object;
}

/** A sender's people as posed stored meshes. */
export class PosedSurfaces {
  readonly object = new Group();
  /** By the meshes' names. The one used longest ago is first. */
  private readonly layers = new Map<string, Layer>();

  constructor(
    private readonly images: ImageShelf,
    private readonly paints: Paints,
  ) {}

  show(figures: PosedFigure[], look: Look): void {
    for (const layer of this.layers.values()) layer.object.visible = false;
    for (const { shown, leaving, fade } of figures) {
      this.layerOf(shown).paint(look, this.paints, 0, leaving ? fade : 1);
      if (leaving) this.layerOf(leaving).paint(look, this.paints, fade, 1);
    }
    for (const [name, layer] of this.layers) {
      if (this.layers.size <= MOST_SPARE + 2 * figures.length) break;
      layer.dispose();
      this.layers.delete(name);
    }
  }

  dispose(): void {
    for (const layer of this.layers.values()) layer.dispose();
  }

  private layerOf(mesh: PosedMesh): Layer {
    const layer = this.layers.get(mesh.name) ?? new Layer(mesh, this.images.get(mesh.image));
    this.layers.delete(mesh.name);
    this.layers.set(mesh.name, layer);
    if (!layer.object.parent) this.object.add(layer.object);
    layer.move(mesh);
    return layer;
  }
}
