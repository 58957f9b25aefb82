import { DoubleSide, ShaderMaterial } from "three";

import type { Mosaic, Picture, Tile } from "../../frame";
import { cameraColor } from "./look";
import mosaicShader from "./mosaic.glsl";
import { MosaicTextures } from "./mosaic_textures";
import fragmentShader from "./performer_fragment.glsl";
import vertexShader from "./performer_vertex.glsl";

/** The branches of the fragment shader. */
export type Paint = "BLENDED" | "TINTED" | "ONE_CAMERA" | "CLAY_ONLY" | "UNDER_WIRES" | "WIRES";

const MOST_TILES = 16;

function perTile(size: number): { value: Float32Array } {
  return { value: new Float32Array(size * MOST_TILES) };
}

/** One performer's materials, and the mosaic that they share. */
export class Paints {
  private readonly materials = new Map<string, ShaderMaterial>();
  private blocks = 1;
  private readonly textures = new MosaicTextures();
  private readonly uniforms = {
    ...this.textures.uniforms,
    mosaicSize: { value: [1, 1] },
    cameraFromWorld: perTile(16),
    rectangle: perTile(4),
    pinhole: perTile(4),
    numerator: perTile(4),
    denominator: perTile(3),
    decentering: perTile(4),
    tint: { value: Array.from({ length: MOST_TILES }, (_, k) => cameraColor(k)).flat() },
    chosenCamera: { value: 0 },
  };

  /** Takes the picture over, and closes the one before. */
  load(mosaic: Mosaic | null, picture: Picture | null): void {
    const tiles = mosaic?.tiles ?? [];
    this.blocks = Math.max(1, Math.ceil(tiles.length / 4));
    this.uniforms.mosaicSize.value = [mosaic?.width ?? 1, mosaic?.height ?? 1];
    tiles.forEach((tile, k) => this.loadTile(tile, k));
    this.textures.load(picture);
  }

  chooseCamera(camera: number): void {
    this.uniforms.chosenCamera.value = camera;
  }

  material(paint: Paint): ShaderMaterial {
    const defines = { [paint]: true, BLOCKS: this.blocks, PLANAR: this.textures.isPlanar };
    const key = JSON.stringify(defines);
    const material =
      this.materials.get(key) ??
      new ShaderMaterial({
        vertexShader: mosaicShader + vertexShader,
        fragmentShader: mosaicShader + fragmentShader,
        uniforms: this.uniforms,
        defines,
        side: DoubleSide,
        wireframe: paint === "WIRES",
        polygonOffset: paint === "UNDER_WIRES",
        polygonOffsetFactor: 1,
        polygonOffsetUnits: 1,
      });
    this.materials.set(key, material);
    return material;
  }

  dispose(): void {
    this.textures.load(null);
    for (const material of this.materials.values()) material.dispose();
  }

  private loadTile(tile: Tile, k: number): void {
    const { cameraFromWorld, rectangle, pinhole, numerator, denominator, decentering } = this.uniforms;
    const [k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0, k4 = 0, k5 = 0, k6 = 0] = tile.distortion;
    cameraFromWorld.value.set(tile.cameraFromWorld, 16 * k);
    rectangle.value.set([tile.x, tile.y, tile.width, tile.height], 4 * k);
    pinhole.value.set([tile.fx, tile.fy, tile.cx, tile.cy], 4 * k);
    numerator.value.set([k1, k2, k3, tile.tangentialFactor], 4 * k);
    denominator.value.set([k4, k5, k6], 3 * k);
    decentering.value.set([p1, p2, ...tile.distortionCenter], 4 * k);
  }
}
