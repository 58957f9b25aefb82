import { nowMs } from "../clock";
import { errorText } from "../error_text";
import { NO_SHAPE } from "../frame";
import { buffersOf } from "../model";
import type { FrameHost } from "./frame_decoder";
import type { Bytes, Message, Receiver, SpectralAssets } from "./receiver";
import { report } from "./report";

const RATE_SPAN_MS = 400;
/** A longer wait for the page means that it was hidden, and not slow. */
const LONGEST_DRAWING_MS = 2000;

/** Steers all objects' detail by how often the page takes the frames of one that moves. */
class FrameRateMeter {
  private sender: number | null = null;
  private sinceMs = 0;
  private lastMs = 0;
  private frames = 0;

  /** `wasAwaited` says that it came straight after the page had taken the one before. */
  onFrame(receiver: Receiver, sender: number, wasAwaited: boolean): void {
    const now = nowMs();
    const hasEnded = now - this.lastMs > LONGEST_DRAWING_MS;
    if (sender !== this.sender && !hasEnded && this.frames > 0) return;
    this.sender = sender;
    this.lastMs = now;
    if (hasEnded || !wasAwaited || this.frames === 0) {
      this.sinceMs = now;
      this.frames = Number(wasAwaited);
    } else if (now - this.sinceMs < RATE_SPAN_MS) {
      ++this.frames;
    } else {
      receiver.noteFrameRate((1000 * this.frames) / (now - this.sinceMs));
      this.sinceMs = now;
      this.frames = 1;
    }
  }
}

const meter = new FrameRateMeter();

/** What to show now. Null is the live stream's own time, and what stands still gets all its detail. */
export type SpectralTime = () => { timeUs: number; isPlaying: boolean } | null;

/** Turns one sender's spectral messages into frames for the page, one each time that it has room. */
export class SpectralTrack {
  private known: SpectralAssets = { assets: [], lacked: [] };
  private readonly images = new Map<string, Bytes>();
  private readonly given = new Set<string>();
  private isPageReady = true;
  private isStale = false;
  private isOver = true;
  private distance = 0;

  constructor(
    private readonly sender: number,
    private readonly host: FrameHost,
    private readonly time: SpectralTime,
  ) {}

  /** Takes the beginnings of groups, in order. */
  push(message: Message): void {
    this.isOver = false;
    this.attempt(() => {
      const known = this.host.receiver.addSpectral(message, nowMs());
      if (known.lacked.some((name) => this.given.has(name))) this.given.clear();
      this.known = known;
      this.fetch();
    });
  }

  /** To be called when an asset has come. */
  onAsset(): void {
    if (this.isOver) return;
    this.attempt(() => this.fetch());
    this.refresh();
  }

  /** The page gets a frame as soon as it has room. */
  refresh(): void {
    this.isStale = true;
    this.present(false);
  }

  onTaken(distance: number): void {
    this.distance = distance;
    this.isPageReady = true;
    this.present(true);
  }

  /** The page gets nothing until the next message. */
  pause(): void {
    this.isOver = true;
  }

  close(): void {
    this.pause();
    this.host.receiver.forgetSpectral(this.sender);
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      this.host.onDamage(errorText(error));
    }
  }

  /** Each part may name more. */
  private fetch(): void {
    const { host, sender } = this;
    for (const name of this.images.keys()) if (!this.known.assets.includes(name)) this.images.delete(name);
    for (const name of this.known.assets) {
      if (this.given.has(name) || this.images.has(name)) continue;
      host.want(sender, name);
      const bytes = host.asset(name);
      if (!bytes) continue;
      if (!this.known.lacked.includes(name)) {
        this.images.set(name, bytes);
        continue;
      }
      this.given.add(name);
      this.known = host.receiver.addSpectralAsset(sender, name, bytes);
      this.fetch();
      return;
    }
  }

  private present(wasAwaited: boolean): void {
    if (!this.isPageReady || !this.isStale || this.isOver) return;
    this.isStale = false;
    this.attempt(() => {
      const { host, sender } = this;
      const { timeUs, isPlaying } = this.time() ?? {
        timeUs: host.receiver.spectralTimeUs(sender, nowMs()),
        isPlaying: true,
      };
      const find = (name: string) => this.images.get(name) ?? null;
      const picture = host.receiver.showSpectral(sender, timeUs, isPlaying ? this.distance : null, find);
      if (!picture) return;
      const { model, track, number, timestampUs, isMoving, vertices, allVertices } = picture;
      this.isPageReady = false;
      this.isStale = isPlaying && isMoving;
      if (isPlaying) meter.onFrame(host.receiver, sender, wasAwaited && isMoving);
      const deformed = { share: vertices / allVertices, decodedMs: nowMs() };
      const arrivalMs = host.arrivalMs(picture);
      const bare = { shape: NO_SHAPE, mosaic: null, picture: null, figures: [] };
      const frame = { sender, track, number, timestampUs, arrivalMs, model, deformed, ...bare };
      report({ type: "frame", frame }, buffersOf(model));
    });
  }
}
