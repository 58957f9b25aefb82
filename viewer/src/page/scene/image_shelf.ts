import type { CodedImage } from "../../model";

const AS_STORED: ImageBitmapOptions = { colorSpaceConversion: "none", premultiplyAlpha: "none" };
/** Of those that are not on show. */
const MOST_SPARE_PIXELS = 16 << 20;

/** Null for one that cannot be decoded. */
export function decodeImage({ file }: CodedImage): Promise<ImageBitmap | null> {
  return createImageBitmap(file, AS_STORED).catch(() => null);
}

/** The decoded images of models and stored meshes, by name. */
export class ImageShelf {
  /** The one used longest ago is first. */
  private readonly bitmaps = new Map<string, ImageBitmap | null>();

  constructor(private readonly onUnreadable: () => void) {}

  has({ name }: CodedImage): boolean {
    return this.bitmaps.has(name);
  }

  get(image: CodedImage | null | undefined): ImageBitmap | null {
    return image ? (this.bitmaps.get(image.name) ?? null) : null;
  }

  /** They come on the shelf together, so that none is dropped while another is decoded. */
  async load(images: CodedImage[]): Promise<void> {
    const lacking = images.filter((image) => !this.has(image));
    const decoded = await Promise.all(lacking.map(decodeImage));
    lacking.forEach((image, i) => {
      if (this.has(image)) decoded[i]?.close();
      else this.bitmaps.set(image.name, decoded[i] ?? null);
    });
    if (decoded.includes(null)) this.onUnreadable();
  }

  /** Keeps these, and of the others those that were needed last. */
  keep(needed: CodedImage[]): void {
    const names = new Set(needed.map(({ name }) => name));
    let sparePixels = 0;
    for (const [name, bitmap] of [...this.bitmaps].reverse()) {
      if (names.has(name)) continue;
      sparePixels += bitmap ? bitmap.width * bitmap.height : MOST_SPARE_PIXELS / 64;
      if (sparePixels <= MOST_SPARE_PIXELS) continue;
      bitmap?.close();
      this.bitmaps.delete(name);
    }
    for (const name of names) {
      const bitmap = this.bitmaps.get(name);
      if (this.bitmaps.delete(name)) this.bitmaps.set(name, bitmap ?? null);
    }
  }
}
