import { nowMs } from "../clock";
import type { Matrix } from "../frame";
import { CageTrack } from "./cage_track";
import { FrameDecoder, type FrameHost, PICTURE_LEAD_MS } from "./frame_decoder";
import { LiveSkeletons } from "./live_skeletons";
import { ModelTrack } from "./model_track";
import { PlayoutClock } from "./playout_clock";
import type { Bytes, Message } from "./receiver";
import { SpectralTrack } from "./spectral_track";
import { VoiceDecoder } from "./voice_decoder";

const JITTER_BUFFER_MS = 120;
/** Whatever timestamps claim, nothing waits longer than this. */
const LONGEST_WAIT_MS = 2000;
/** Until a stored mesh has come, a mesh that has stood still this long gives way to a bare skeleton. */
const LONGEST_STILL_MS = 400;

/** Someone who sends to the room. Pictures are shown at once, unless there is sound to wait for. */
export class LiveSender {
  name = "";
  floorFromWorld: Matrix | null = null;
  avatar = "";
  isOnStage = false;
  readonly cage: CageTrack;
  private readonly spectra: SpectralTrack;
  private readonly frames: FrameDecoder;
  private readonly models: ModelTrack;
  private readonly skeletons: LiveSkeletons;
  private readonly poses: LiveSkeletons;
  private readonly voice: VoiceDecoder;
  private readonly clock = new PlayoutClock();
  /** Pictures wait before they are decoded, since a hardware decoder has few buffers to lend. */
  private waiting: { message: Message; dueMs: number }[] = [];
  private timer = 0;
  private hasStoredMesh = false;
  private showsPoses = false;
  private meshCameMs = nowMs();

  constructor(
    private readonly sender: number,
    private readonly host: FrameHost,
  ) {
    this.skeletons = new LiveSkeletons(host);
    this.poses = new LiveSkeletons(host);
    this.frames = new FrameDecoder(host, (timeUs) => this.skeletons.track.figuresAt(timeUs));
    this.models = new ModelTrack(host);
    this.spectra = new SpectralTrack(sender, host, () => null);
    this.cage = new CageTrack(sender, host);
    this.voice = new VoiceDecoder(sender);
  }

  /** Takes models too. `latencyMs` is the loudspeaker's, and null while the sound is off. */
  onMesh(message: Message, latencyMs: number | null): void {
    this.meshCameMs = nowMs();
    this.choosePicture();
    if (!this.showsPoses) this.clock.observe("picture", message.timestampUs, nowMs());
    const dueMs = (this.dueMs(message, latencyMs) ?? 0) - PICTURE_LEAD_MS;
    this.waiting.push({ message, dueMs });
    this.release();
  }

  onPose(message: Message, latencyMs: number | null): void {
    this.poses.add(message);
    this.choosePicture();
    if (!this.showsPoses) return;
    this.clock.observe("picture", message.timestampUs, nowMs());
    this.poses.play(this.dueMs(message, latencyMs));
    this.tellOfPruned();
  }

  onSpectral(message: Message): void {
    this.spectra.push(message);
    this.spectra.refresh();
  }

  /** Throws if it is damaged. */
  onStoredMesh(name: string, bytes: Bytes): void {
    this.host.receiver.addStoredMesh(this.sender, name, bytes);
    this.hasStoredMesh = true;
    this.tellOfPruned();
  }

  onAsset(): void {
    this.models.refresh();
    this.spectra.onAsset();
    this.cage.onAsset();
  }

  onSkeleton(message: Message, latencyMs: number | null): void {
    this.skeletons.add(message);
    if (this.avatar === "") return;
    this.clock.observe("picture", message.timestampUs, nowMs());
    this.skeletons.play(this.dueMs(message, latencyMs));
  }

  onTaken(distance: number): void {
    this.spectra.onTaken(distance);
    this.frames.onTaken();
    this.models.onTaken();
    this.skeletons.track.onTaken();
    this.poses.track.onTaken();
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
    this.models.clear();
    this.spectra.close();
    this.skeletons.close();
    this.poses.close();
    this.voice.clear();
  }

  private choosePicture(): void {
    const canPose = this.hasStoredMesh || nowMs() - this.meshCameMs > LONGEST_STILL_MS;
    this.showsPoses = canPose && this.host.receiver.showsPoses(this.sender);
    if (!this.showsPoses) this.poses.close();
  }

  private tellOfPruned(): void {
    const { receiver } = this.host;
    for (const name of receiver.takePruned(this.sender)) receiver.markAsset("prune_asset", this.sender, name);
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
    for (const item of due) {
      if (item.message.model) this.models.push(item.message);
      else this.frames.push(item.message, item === due.at(-1) && !this.showsPoses);
    }
    const next = this.waiting[0];
    if (next) this.timer = setTimeout(() => this.release(), Math.ceil(next.dueMs - now));
  }
}
