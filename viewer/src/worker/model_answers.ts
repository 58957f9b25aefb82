// Copies the receiver's answers about models and stored meshes out of its memory.

import type { CodedImage, Model, ModelRig, PosedFigure, PosedMesh, StoredMesh } from "../model";
import type { Bytes, Span, Spanned } from "../wasm_module";

type Copy = (span: Span) => Bytes;
export type FindAsset = (name: string) => Bytes | null;

export type ModelAnswer = Omit<Spanned<Model>, "images" | "rig"> & {
  images: ({ bytes: Span } | { asset: string })[];
  rig: Spanned<ModelRig> | null;
};

type LayerAnswer = Omit<Spanned<PosedMesh>, "image"> & { texture: Span };

export type PosedAnswer = Omit<PosedFigure, "shown" | "leaving"> & {
  shown: LayerAnswer;
  leaving: LayerAnswer | null;
};

/** A blob goes to the page without a copy, so each asset is made one once. */
const filesOfAssets = new WeakMap<Bytes, Blob>();
let ownImages = 0;

function imageOf(image: ModelAnswer["images"][number], copy: Copy, find: FindAsset): CodedImage | null {
  if ("bytes" in image) return { name: `own ${++ownImages}`, file: new Blob([copy(image.bytes)]) };
  const bytes = find(image.asset);
  if (!bytes) return null;
  const file = filesOfAssets.get(bytes) ?? new Blob([bytes]);
  filesOfAssets.set(bytes, file);
  return { name: image.asset, file };
}

export function modelOf(answer: ModelAnswer, copy: Copy, find: FindAsset): Model {
  const floats = (span: Span) => new Float32Array(copy(span).buffer);
  const { rig } = answer;
  return {
    ...answer,
    positions: floats(answer.positions),
    indices: new Uint32Array(copy(answer.indices).buffer),
    normals: floats(answer.normals),
    uvs: floats(answer.uvs),
    colors: floats(answer.colors),
    images: answer.images.map((image) => imageOf(image, copy, find)),
    rig: rig && {
      joints: rig.joints,
      skinJoints: new Uint16Array(copy(rig.skinJoints).buffer),
      skinWeights: floats(rig.skinWeights),
    },
  };
}

/** What does not change is taken from the `known` meshes. */
export function posedFigureOf(answer: PosedAnswer, copy: Copy, known: StoredMesh[]): PosedFigure {
  const floats = (span: Span) => new Float32Array(copy(span).buffer);
  const layerOf = ({ name, indices, uvs, texture, positions, normals }: LayerAnswer): PosedMesh => ({
    ...(known.find((mesh) => mesh.name === name) ?? {
      name,
      indices: new Uint32Array(copy(indices).buffer),
      uvs: floats(uvs),
      image: texture.size > 0 ? { name, file: new Blob([copy(texture)]) } : null,
    }),
    positions: floats(positions),
    normals: floats(normals),
  });
  return { ...answer, shown: layerOf(answer.shown), leaving: answer.leaving && layerOf(answer.leaving) };
}
