import { nowMs } from "../clock";
import type { Matrix } from "../frame";
import { FrameDecoder, type FrameHost, PICTURE_LEAD_MS } from "./frame_decoder";
import { LiveSkeletons } from "./live_skeletons";
import { PlayoutClock } from "./playout_clock";
import type { Message } from "./receiver";
import { VoiceDecoder } from "./voice_decoder";

const JITTER_BUFFER_MS = 120;
/** Whatever timestamps claim, nothing waits longer than this. */
const LONGEST_WAIT_MS = 2000;

/** Someone who sends to the room. Pictures are shown at once, unless there is sound to wait for. */
export class LiveSender {
  name = "";
  floorFromWorld: Matrix | null = null;
  avatar = "";
  isOnStage = false;
  private readonly frames: FrameDecoder;
  private readonly skeletons: LiveSkeletons;
  private readonly voice: VoiceDecoder;
  private readonly clock = new PlayoutClock();
  /** Pictures wait before they are decoded, since a hardware decoder has few buffers to lend. */
  private waiting: { message: Message; dueMs: number }[] = [];
  private timer = 0;

  constructor(sender: number, host: FrameHost) {
    this.skeletons = new LiveSkeletons(host);
    this.frames = new FrameDecoder(host, (timeUs) => this.skeletons.track.figuresAt(timeUs));
    this.voice = new VoiceDecoder(sender);
  }

  /** `latencyMs` is the loudspeaker's, and null while the sound is off. */
  onMesh(message: Message, latencyMs: number | null): void {
    this.clock.observe("picture", message.timestampUs, nowMs());
    const dueMs = (this.dueMs(message, latencyMs) ?? 0) - PICTURE_LEAD_MS;
    this.waiting.push({ message, dueMs });
    this.release();
  }

  onSkeleton(message: Message, latencyMs: number | null): void {
    this.skeletons.add(message);
    if (this.avatar === "") return;
    this.clock.observe("picture", message.timestampUs, nowMs());
    this.skeletons.play(this.dueMs(message, latencyMs));
  }

  onTaken(): void {
    this.frames.onTaken();
    this.skeletons.track.onTaken();
  }

  onAudio(message: Message, latencyMs: number | null): void {
    this.clock.observe("sound", message.timestampUs, nowMs());
    const dueMs = this.dueMs(message, latencyMs);
    if (dueMs !== null && message.packet) this.voice.push(message.packet, dueMs);
  }

  close(): void {
    clearTimeout(this.timer);
    this.waiting = [];
    this.frames.clear();
    this.skeletons.close();
    this.voice.clear();
  }

  private dueMs({ timestampUs }: Message, latencyMs: number | null): number | null {
    const expectedMs = this.clock.expectedMs(timestampUs);
    if (latencyMs === null || expectedMs === null) return null;
    return Math.min(expectedMs + JITTER_BUFFER_MS + latencyMs, nowMs() + LONGEST_WAIT_MS);
  }

  private release(): void {
    clearTimeout(this.timer);
    const now = nowMs();
    const due = this.waiting.splice(0, this.waiting.findLastIndex(({ dueMs }) => dueMs <= now) + 1);
    for (const item of due) this.frames.push(item.message, item === due.at(-1));
    const next = this.waiting[0];
    if (next) this.timer = setTimeout(() => this.release(), Math.ceil(next.dueMs - now));
  }
}
