import { DataTexture, LinearFilter, type PixelFormat, RedFormat, RGFormat, Texture } from "three";

import { closePicture, isPlanar, type Picture } from "../../frame";

interface Slot {
  value: Texture | null;
}

const SAMPLING = { flipY: false, generateMipmaps: false, minFilter: LinearFilter, magFilter: LinearFilter };

function fill(slot: Slot, image: object, planeFormat?: PixelFormat): void {
  if (!slot.value) {
    slot.value = planeFormat ? new DataTexture(null, 1, 1, planeFormat) : new Texture();
    slot.value.setValues(SAMPLING);
  }
  slot.value.image = image;
  slot.value.needsUpdate = true;
}

function layoutOf(picture: Picture | null): string {
  return [isPlanar(picture), picture?.width, picture?.height].join();
}

/** A performer's newest picture, as the uniforms of mosaic.glsl. */
export class MosaicTextures {
  readonly uniforms: Record<"mosaic" | "chroma", Slot> = { mosaic: { value: null }, chroma: { value: null } };
  private picture: Picture | null = null;

  get isPlanar(): boolean {
    return isPlanar(this.picture);
  }

  /** Takes the picture over, and closes the one before. Null frees the textures. */
  load(picture: Picture | null): void {
    const { mosaic, chroma } = this.uniforms;
    // A texture's storage cannot change its size or its format.
    if (layoutOf(picture) !== layoutOf(this.picture)) {
      for (const slot of [mosaic, chroma]) {
        slot.value?.dispose();
        slot.value = null;
      }
    }
    closePicture(this.picture);
    this.picture = picture;
    if (isPlanar(picture)) {
      const { width, height } = picture;
      fill(mosaic, { data: picture.luma, width, height }, RedFormat);
      fill(chroma, { data: picture.chroma, width: width / 2, height: height / 2 }, RGFormat);
    } else if (picture) {
      fill(mosaic, picture);
    }
  }
}
