import { isPlanar, type Picture, type Planes } from "../frame";
import type { Bytes } from "./receiver";

const AS_CODED: ImageBitmapOptions = { colorSpaceConversion: "none" };

async function planesOf(video: VideoFrame, { width, height }: DOMRectReadOnly): Promise<Planes> {
  const bytes = new Uint8Array(video.allocationSize());
  await video.copyTo(bytes);
  const luma = bytes.subarray(0, width * height);
  const chroma = bytes.subarray(luma.length);
  if (video.format === "I420") {
    const planar = chroma.slice();
    const count = planar.length / 2;
    for (let i = 0; i < count; ++i) {
      chroma[2 * i] = planar[i] ?? 0;
      chroma[2 * i + 1] = planar[count + i] ?? 0;
    }
  }
  return { width, height, luma, chroma };
}

/**
 * The decoder's own planes where they can be had, which the shader turns into RGB. The browser's
 * conversion takes ten times as long without a GPU, and holds the worker up meanwhile.
 */
export function pictureOfVideo(video: VideoFrame): Promise<Picture> {
  const { format, visibleRect: rect, colorSpace } = video;
  const hasPlanes = (format === "I420" || format === "NV12") && colorSpace.fullRange === true;
  const isEven = rect !== null && rect.width % 2 === 0 && rect.height % 2 === 0;
  return hasPlanes && isEven ? planesOf(video, rect) : createImageBitmap(video, AS_CODED);
}

export function pictureOfJpeg(bytes: Bytes): Promise<Picture> {
  return createImageBitmap(new Blob([bytes], { type: "image/jpeg" }), AS_CODED);
}

/** What moves to the page with a picture. */
export function transferOf(picture: Picture | null): Transferable[] {
  if (isPlanar(picture)) return [picture.luma.buffer];
  return picture ? [picture] : [];
}
