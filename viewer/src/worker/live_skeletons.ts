import { nowMs } from "../clock";
import type { FrameHost } from "./frame_decoder";
import { Transit } from "./playout_clock";
import type { Message } from "./receiver";
import { SkeletonTrack, stretchAround } from "./skeleton_track";

const TICK_MS = 8;
/** More than a picture ever waits for its sound. */
const MOST_KEPT = 600;
const JITTER_MS = 20;
const LONGEST_INTERVAL_MS = 400;
/** The share of the way to a new delay that each frame goes, so that the pace does not jump. */
const EASING = 0.1;

/** A live sender's skeletons or poses. They are shown a frame late, so that there is one to turn toward. */
export class LiveSkeletons {
  readonly track: SkeletonTrack;
  private messages: Message[] = [];
  private readonly transit = new Transit();
  /** From a timestamp to when it is shown. */
  private offsetMs: number | null = null;
  private timeUs = -Infinity;
  private timer = 0;

  constructor(host: FrameHost) {
    this.track = new SkeletonTrack(host, (timeUs) =>
      stretchAround(
        this.messages,
        this.messages.findLastIndex(({ timestampUs }) => timestampUs <= timeUs),
      ),
    );
  }

  add(message: Message): void {
    const { messages } = this;
    // After a reconnection a group comes again, and a sender that rested starts its clock anew.
    if (message.isKey) this.messages = messages.filter((kept) => kept.timestampUs < message.timestampUs);
    if (messages.length >= MOST_KEPT) {
      const key = this.messages.findIndex(({ isKey }, i) => isKey && i > 0);
      this.messages = key < 0 ? [] : this.messages.slice(key);
    }
    if (message.isKey || this.messages.length > 0) this.messages.push(message);
  }

  /** Shows the people up to the message that was added last. With sound, that is due at `dueMs`. */
  play(dueMs: number | null): void {
    const newest = this.messages.at(-1);
    if (!newest) return;
    const timestampMs = newest.timestampUs / 1000;
    const now = nowMs();
    this.transit.observe(timestampMs, now);
    const before = this.messages.at(-2) ?? newest;
    const intervalMs = Math.min(timestampMs - before.timestampUs / 1000, LONGEST_INTERVAL_MS);
    const wantedMs =
      dueMs === null ? (this.transit.leastMs(now) ?? 0) + intervalMs + JITTER_MS : dueMs - timestampMs;
    const lastMs = this.offsetMs ?? wantedMs;
    const isFar = Math.abs(wantedMs - lastMs) > LONGEST_INTERVAL_MS / 2;
    this.offsetMs = isFar ? wantedMs : lastMs + EASING * (wantedMs - lastMs);
    this.tick();
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private tick(): void {
    clearTimeout(this.timer);
    const newestUs = this.messages.at(-1)?.timestampUs ?? 0;
    const dueUs = Math.min((nowMs() - (this.offsetMs ?? 0)) * 1000, newestUs);
    // While the delay grows, time stands still and does not run back, which would be a cut.
    const isCut = this.timeUs - dueUs > 1000 * LONGEST_INTERVAL_MS;
    this.timeUs = isCut ? dueUs : Math.max(this.timeUs, dueUs);
    const isDone = this.track.show(this.timeUs) && this.timeUs >= newestUs;
    if (!isDone) this.timer = setTimeout(() => this.tick(), TICK_MS);
  }
}
