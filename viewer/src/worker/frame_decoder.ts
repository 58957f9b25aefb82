import { errorText } from "../error_text";
import { closePicture, type Figure, type Frame, type Matrix, type Picture } from "../frame";
import { pictureOfJpeg, pictureOfVideo, transferOf } from "./pictures";
import type { Bytes, Message, Receiver } from "./receiver";
import { report } from "./report";
import { inTurn } from "./turns";
import { VideoStream } from "./video_stream";

/** About what decoding and drawing take: a picture starts this long before its sound. */
export const PICTURE_LEAD_MS = 25;

/** The room or the clip that a decoder works for. */
export interface FrameHost {
  readonly receiver: Receiver;
  readonly hasH264: boolean;
  /** That of the frame which is due now, in a motion graph. */
  readonly placement?: Matrix | undefined;
  arrivalMs(message: Pick<Message, "arrivalUs">): number | null;
  /** Asks for a named asset, unless it is here or on its way. */
  want(sender: number, name: string): void;
  /** A named asset, or null while it is not here. */
  asset(name: string): Bytes | null;
  onDamage(problem: string): void;
  onH264Failure(): void;
}

interface Job {
  key: Message;
  message: Message;
  isShown: boolean;
  placement: Matrix | undefined;
}

/**
 * Turns one sender's mesh messages into frames for the page. The page gets one at a time, and the
 * newest when it has taken that one: shapes in between are never decoded, so delay cannot build up.
 */
export class FrameDecoder {
  private key: Message | null = null;
  private newest: { job: Job; video: VideoFrame | null } | null = null;
  private isPageReady = true;
  private generation = 0;
  private readonly video = new VideoStream<Job>({
    onPicture: (picture, job) => this.offer(job, picture),
    onFailure: (isHopeless) => {
      if (isHopeless) this.host.onH264Failure();
    },
  });

  constructor(
    private readonly host: FrameHost,
    private readonly figuresAt: (timeUs: number) => Figure[],
  ) {}

  get isBusy(): boolean {
    return this.video.isBusy;
  }

  /** Takes the beginnings of groups, in order. A frame that is not shown only serves later ones. */
  push(message: Message, isShown = true): void {
    if (message.isKey) this.key = message;
    if (this.key?.track !== message.track) return;
    const job = { key: this.key, message, isShown, placement: this.host.placement };
    const { color, mosaic } = message;
    if (color?.codec === "h264" && color.bytes.length > 0 && this.host.hasH264) {
      this.video.decode(color.bytes, mosaic ?? null, job);
    } else {
      this.offer(job, null);
    }
  }

  /** Shows what has been pushed without waiting for more. The next message must be a key. */
  drain(): void {
    this.video.drain();
    this.skipGroup();
  }

  /** Passes over messages up to the next key. */
  skipGroup(): void {
    this.key = null;
  }

  onTaken(): void {
    this.isPageReady = true;
    void this.present();
  }

  /** Drops all that is under way, and frees the video decoder until the next key. */
  clear(): void {
    ++this.generation;
    this.video.close();
    this.newest?.video?.close();
    this.newest = null;
    this.skipGroup();
  }

  private offer(job: Job, video: VideoFrame | null): void {
    if (!job.isShown) {
      video?.close();
      return;
    }
    this.newest?.video?.close();
    this.newest = { job, video };
    void this.present();
  }

  private async present(): Promise<void> {
    if (!this.isPageReady || !this.newest) return;
    const { job, video } = this.newest;
    const generation = this.generation;
    this.newest = null;
    this.isPageReady = false;

    const picture = await this.pictureOf(job.message, video);
    const frame = await inTurn(() => (generation === this.generation ? this.assemble(job, picture) : null));
    if (!frame) {
      closePicture(picture);
      this.onTaken();
      return;
    }
    const { positions, normals, indices, weights, fill } = frame.shape;
    const buffers = [positions, normals, indices, weights, fill].map((array) => array.buffer);
    report({ type: "frame", frame }, [...buffers, ...transferOf(picture)]);
  }

  private async pictureOf({ color }: Message, video: VideoFrame | null): Promise<Picture | null> {
    try {
      if (color?.codec === "jpeg" && color.bytes.length > 0) return await pictureOfJpeg(color.bytes);
      return video && (await pictureOfVideo(video));
    } catch {
      this.host.onDamage("its colour cannot be decoded");
      return null;
    } finally {
      video?.close();
    }
  }

  private assemble({ key, message, placement }: Job, picture: Picture | null): Frame | null {
    try {
      return {
        sender: message.sender,
        track: message.track,
        number: message.number,
        timestampUs: message.timestampUs,
        arrivalMs: this.host.arrivalMs(message),
        shape: this.host.receiver.decodeShape(key.bytes, message.bytes),
        mosaic: key.mosaic ?? null,
        picture,
        placement,
        figures: this.figuresAt(message.timestampUs),
      };
    } catch (error) {
      this.host.onDamage(errorText(error));
      return null;
    }
  }
}
