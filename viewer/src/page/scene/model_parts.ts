// A model as three.js's geometry and materials.

import {
  BufferAttribute,
  BufferGeometry,
  ClampToEdgeWrapping,
  Color,
  DoubleSide,
  type Material,
  MeshBasicMaterial,
  MeshLambertMaterial,
  MeshStandardMaterial,
  NoColorSpace,
  RepeatWrapping,
  SRGBColorSpace,
  Texture,
  Vector2,
} from "three";

import type { Model, ModelMaterial } from "../../model";

export const CLAY = 0xcdbfac;
/** Pure metal would be black without a sky to mirror. */
const MOST_METALNESS = 0.45;
const [BASE_COLOR, NORMAL, METALLIC_ROUGHNESS, OCCLUSION, EMISSIVE] = [0, 1, 2, 3, 4];

export function geometryOfModel({ positions, indices, normals, uvs, colors, runs }: Model): BufferGeometry {
  const geometry = new BufferGeometry().setAttribute("position", new BufferAttribute(positions, 3));
  if (indices.length > 0) geometry.setIndex(new BufferAttribute(indices, 1));
  if (normals.length > 0) geometry.setAttribute("normal", new BufferAttribute(normals, 3));
  if (uvs.length > 0) geometry.setAttribute("uv", new BufferAttribute(uvs, 2));
  if (colors.length > 0) geometry.setAttribute("color", new BufferAttribute(colors, 4));
  for (const { first, count, material } of runs) geometry.addGroup(3 * first, 3 * count, material);
  return geometry;
}

function materialOf(model: Model, material: ModelMaterial, textureOf: TextureMaker): Material {
  const { baseColor, alphaMode, isClamped } = material;
  const texture = (role: number) =>
    model.uvs.length > 0
      ? textureOf(material.images[role], role === BASE_COLOR || role === EMISSIVE, isClamped)
      : null;
  const common = {
    color: new Color().fromArray(baseColor),
    map: texture(BASE_COLOR),
    vertexColors: model.colors.length > 0,
    // Scans and soups of triangles have no inside.
    side: DoubleSide,
    opacity: alphaMode === "opaque" ? 1 : baseColor[3],
    transparent: alphaMode === "blend",
    alphaTest: { opaque: 0, mask: material.alphaCutoff, blend: 0.02 }[alphaMode],
  };
  if (material.isUnlit) return new MeshBasicMaterial(common);
  const metallicRoughness = texture(METALLIC_ROUGHNESS);
  return new MeshStandardMaterial({
    ...common,
    flatShading: model.normals.length === 0,
    metalness: MOST_METALNESS * material.metallic,
    roughness: material.roughness,
    metalnessMap: metallicRoughness,
    roughnessMap: metallicRoughness,
    normalMap: texture(NORMAL),
    // Texture coordinates run downward.
    normalScale: new Vector2(1, -1),
    aoMap: texture(OCCLUSION),
    emissive: new Color().fromArray(material.emissive),
    emissiveMap: texture(EMISSIVE),
  });
}

type TextureMaker = (
  image: number | null | undefined,
  isColor: boolean,
  isClamped: boolean,
) => Texture | null;

/** One for each of the model's, or one if it has none. `bitmaps` are its images. */
export function materialsOfModel(model: Model, bitmaps: (ImageBitmap | null)[]): Material[] {
  const textures = new Map<string, Texture>();
  const textureOf: TextureMaker = (image, isColor, isClamped) => {
    const bitmap = bitmaps[image ?? -1];
    if (!bitmap) return null;
    const key = [image, isColor, isClamped].join();
    const texture = textures.get(key) ?? new Texture(bitmap);
    const wrapping = isClamped ? ClampToEdgeWrapping : RepeatWrapping;
    const colorSpace = isColor ? SRGBColorSpace : NoColorSpace;
    texture.setValues({ flipY: false, wrapS: wrapping, wrapT: wrapping, colorSpace });
    texture.needsUpdate = true;
    textures.set(key, texture);
    return texture;
  };
  if (model.materials.length > 0) return model.materials.map((one) => materialOf(model, one, textureOf));
  // A scan's colours have the light in them.
  if (model.colors.length > 0) return [new MeshBasicMaterial({ vertexColors: true, side: DoubleSide })];
  return [
    new MeshLambertMaterial({ color: CLAY, flatShading: model.normals.length === 0, side: DoubleSide }),
  ];
}

/** With its textures. */
export function disposeMaterial(material: Material): void {
  for (const value of Object.values(material)) if (value instanceof Texture) value.dispose();
  material.dispose();
}
