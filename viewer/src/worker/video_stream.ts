import type { Mosaic } from "../frame";
import { codecOf } from "./h264";
import type { Bytes } from "./receiver";

const COLOR_SPACE: VideoColorSpaceInit = {
  fullRange: true,
  matrix: "smpte170m",
  transfer: "iec61966-2-1",
  primaries: "bt709",
};

/** More frames than this waiting at a key frame mean that the decoder does not keep up. */
const MAX_BACKLOG = 8;
const MAX_FAILURES_IN_A_ROW = 3;

export interface VideoListener<Tag> {
  /** The listener closes the picture. */
  onPicture(picture: VideoFrame, tag: Tag): void;
  /** The rest of the group is lost. */
  onFailure(isHopeless: boolean): void;
}

/** One sender's H.264. Each picture comes back with the tag that its bytes went in with. */
export class VideoStream<Tag> {
  private decoder: VideoDecoder | null = null;
  private format = "";
  private needsKey = true;
  private readonly tags = new Map<number, Tag>();
  private count = 0;
  private hasWorked = false;
  private failures = 0;
  private drains = 0;

  constructor(private readonly listener: VideoListener<Tag>) {}

  get isBusy(): boolean {
    return this.drains > 0 || (this.decoder?.decodeQueueSize ?? 0) > 2;
  }

  /** `mosaic` is given with a key frame, and only then. */
  decode(bytes: Bytes, mosaic: Mosaic | null, tag: Tag): void {
    try {
      if (mosaic) this.startGroup(bytes, mosaic);
      if (this.needsKey) return;
      const timestamp = ++this.count;
      this.tags.set(timestamp, tag);
      const type = mosaic ? "key" : "delta";
      this.decoder?.decode(new EncodedVideoChunk({ type, timestamp, data: bytes }));
    } catch {
      this.fail();
    }
  }

  /** Gets out the pictures that a decoder may hold back. It goes on from a key frame. */
  drain(): void {
    if (this.decoder?.state !== "configured") return;
    this.needsKey = true;
    ++this.drains;
    const done = () => --this.drains;
    this.decoder.flush().then(done, done);
  }

  close(): void {
    if (this.decoder?.state !== "closed") this.decoder?.close();
    this.decoder = null;
    this.format = "";
    this.needsKey = true;
    this.tags.clear();
  }

  private startGroup(bytes: Bytes, { width, height }: Mosaic): void {
    const codec = codecOf(bytes);
    if (codec === null) throw new Error("a key frame has no parameter set");
    if (this.hasWorked && (this.decoder?.decodeQueueSize ?? 0) > MAX_BACKLOG) this.close();
    this.decoder ??= new VideoDecoder({
      output: (picture) => this.deliver(picture),
      error: () => this.fail(),
    });
    const format = `${codec} ${width}x${height}`;
    if (format !== this.format) {
      this.format = format;
      this.decoder.configure({
        codec,
        codedWidth: width,
        codedHeight: height,
        colorSpace: COLOR_SPACE,
        optimizeForLatency: true,
      });
    }
    this.needsKey = false;
  }

  private deliver(picture: VideoFrame): void {
    this.hasWorked = true;
    this.failures = 0;
    const tag = this.tags.get(picture.timestamp);
    for (const timestamp of this.tags.keys()) {
      if (timestamp > picture.timestamp) break;
      this.tags.delete(timestamp);
    }
    if (tag === undefined) picture.close();
    else this.listener.onPicture(picture, tag);
  }

  private fail(): void {
    this.close();
    this.listener.onFailure(!this.hasWorked || ++this.failures >= MAX_FAILURES_IN_A_ROW);
  }
}
