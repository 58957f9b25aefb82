import { errorText } from "../error_text";
import { NO_SHAPE } from "../frame";
import { buffersOf } from "../model";
import type { FrameHost } from "./frame_decoder";
import type { Message } from "./receiver";
import { report } from "./report";
import { inTurn } from "./turns";

/** 2 GiB. */
const MOST_PARTS = 128;

/**
 * Turns one sender's model messages into frames for the page, of which it decodes only the newest
 * when the page has room. A model is drawn before its images have come, and again with them.
 */
export class ModelTrack {
  private parts: Message[] = [];
  private newest: Message[] = [];
  /** What tells the frame on show from another. */
  private shown = "";
  private isPageReady = true;

  constructor(private readonly host: FrameHost) {}

  /** Takes the messages of the track in order. */
  push(message: Message): void {
    if (message.isKey) this.parts = [];
    else if (this.parts[0]?.number !== message.number || this.parts.length >= MOST_PARTS) return;
    this.parts.push(message);
    if (message.model?.isContinued) return;
    this.newest = this.parts.splice(0);
    this.refresh();
  }

  /** To be called when an asset has come. */
  refresh(): void {
    if (!this.isPageReady || this.newest.length === 0) return;
    this.isPageReady = false;
    void inTurn(() => (this.isPageReady = !this.present()));
  }

  onTaken(): void {
    this.isPageReady = true;
    this.refresh();
  }

  /** The page no longer shows the last frame, and gets none until the next is pushed. */
  clear(): void {
    this.parts = [];
    this.newest = [];
    this.shown = "";
  }

  /** Says whether the page got a frame. */
  private present(): boolean {
    const [key] = this.newest;
    if (!key?.model) return false;
    const { sender, track, number, timestampUs } = key;
    const missing = key.model.assets.filter((name) => !this.host.asset(name));
    if (key.model.body.some((name) => missing.includes(name))) return false;
    // A still comes again and again, as the names of the same assets.
    const isStill = key.model.body.length > 0;
    const wanted = [isStill ? "" : number, key.model.checksum, missing.length].join();
    if (wanted === this.shown) return false;
    this.shown = wanted;
    try {
      const model = this.host.receiver.decodeModel(this.newest, (name) => this.host.asset(name));
      const arrivalMs = isStill ? null : this.host.arrivalMs(key);
      const bare = { shape: NO_SHAPE, mosaic: null, picture: null, figures: [] };
      const frame = { sender, track, number, timestampUs, arrivalMs, model, ...bare };
      report({ type: "frame", frame }, buffersOf(model));
      return true;
    } catch (error) {
      this.host.onDamage(errorText(error));
      return false;
    }
  }
}
