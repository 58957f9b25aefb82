import { nowMs } from "./clock";
import type { Transport } from "./worker_interface";

/** How long the last frame stays before a clip starts again. */
export const LAST_FRAME_US = 33_333;

/** Where in a clip or a motion the playing is. Commands count from 0, and all else from `startUs`. */
export class Playhead {
  isPlaying: boolean;
  speed = 1;
  private isLooping = true;
  /** It was at `timeUs` when the clock was at `atMs`. */
  private anchor: { timeUs: number; atMs: number };

  constructor(
    readonly startUs: number,
    readonly endUs: number,
  ) {
    this.isPlaying = endUs > startUs;
    this.anchor = { timeUs: startUs, atMs: nowMs() };
  }

  timeUs(): number {
    return this.anchor.timeUs + (this.isPlaying ? (nowMs() - this.anchor.atMs) * 1000 * this.speed : 0);
  }

  /** When it will be at a time, if it plays on. */
  clockMs(timeUs: number): number {
    return this.anchor.atMs + (timeUs - this.anchor.timeUs) / 1000 / this.speed;
  }

  /** `steppedUs` gives the time of the frame that lies some frames on. */
  obey(command: Transport, steppedUs: (timeUs: number, frames: number) => number): void {
    const timeUs = this.timeUs();
    switch (command.type) {
      case "play":
        this.isPlaying = command.isPlaying && this.endUs > this.startUs;
        this.jumpTo(this.isPlaying && timeUs >= this.endUs ? this.startUs : timeUs);
        break;
      case "seek":
        this.jumpTo(this.startUs + command.timeUs);
        break;
      case "step":
        this.isPlaying = false;
        this.jumpTo(steppedUs(timeUs, command.frames));
        break;
      case "speed":
        this.speed = command.factor;
        this.jumpTo(timeUs);
        break;
      case "loop":
        this.isLooping = command.isOn;
        break;
    }
  }

  /** Starts again or stops, if it is past the end, and says whether it was. */
  wrap(): boolean {
    if (this.timeUs() < this.endUs + LAST_FRAME_US) return false;
    this.isPlaying = this.isLooping;
    this.jumpTo(this.isLooping ? this.startUs : this.endUs);
    return true;
  }

  /** As the controls show it. */
  position(): { timeUs: number; isPlaying: boolean } {
    return { timeUs: Math.min(this.timeUs(), this.endUs) - this.startUs, isPlaying: this.isPlaying };
  }

  private jumpTo(timeUs: number): void {
    this.anchor = { timeUs: Math.min(Math.max(timeUs, this.startUs), this.endUs), atMs: nowMs() };
  }
}
