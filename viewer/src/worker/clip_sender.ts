import type { CastMember } from "./casting";
import { type Cursor, indexAt, type SenderIndex } from "./clip_index";
import { FrameDecoder, type FrameHost } from "./frame_decoder";
import type { ClipEntry, Message } from "./receiver";
import { report } from "./report";
import { SkeletonTrack, stretchAround } from "./skeleton_track";
import { VoiceDecoder } from "./voice_decoder";

export interface ClipHost extends FrameHost {
  /** Null for a message that is damaged. */
  read(entry: ClipEntry): Message | null;
}

/** Plays one sender's part of a clip. */
export class ClipSender {
  readonly member: CastMember;
  private readonly frames: FrameDecoder;
  private readonly skeletons: SkeletonTrack;
  /** Those that were needed last, and most likely will be again. */
  private skeletonMessages = new Map<ClipEntry, Message | null>();
  private readonly voice: VoiceDecoder;
  private announcement: ClipEntry | undefined;
  private shown: Cursor | null = null;
  private isDrained = false;
  private nextPacket: number | null = null;

  constructor(
    sender: number,
    readonly index: SenderIndex,
    private readonly host: ClipHost,
  ) {
    this.skeletons = new SkeletonTrack(host, (timeUs) => this.readSkeletons(timeUs));
    this.frames = new FrameDecoder(host, (timeUs) => this.skeletons.figuresAt(timeUs));
    this.voice = new VoiceDecoder(sender);
    const isOnStage = index.frameTracks().length > 0;
    this.member = { sender, name: "", floorFromWorld: null, avatar: "", isOnStage };
  }

  /** Brings `member` to a time, and says whether it may have changed. */
  announce(timeUs: number): boolean {
    const entry = this.index.announcementAt(timeUs);
    if (!entry || entry === this.announcement) return false;
    this.announcement = entry;
    Object.assign(this.member, this.host.read(entry)?.performer);
    return true;
  }

  /** Shows the frame of a time. False if the decoder is busy, and must be asked again. */
  show(timeUs: number, isPlaying: boolean): boolean {
    const wanted = this.index.frameAt(timeUs, this.host.hasH264);
    if (!wanted) {
      if (this.shown) report({ type: "offstage", sender: this.member.sender });
      this.forgetPicture();
      return true;
    }
    if (wanted.track === this.index.skeletons) {
      this.shown = wanted;
      return this.skeletons.show(timeUs);
    }
    if (wanted.track !== this.shown?.track || wanted.index !== this.shown.index) {
      if (this.frames.isBusy) return false;
      this.decodeUpTo(wanted);
    }
    if (!this.isDrained && (!isPlaying || wanted.index === wanted.track.length - 1)) {
      this.frames.drain();
      this.isDrained = true;
    }
    return true;
  }

  /** Decodes the sound up to `untilUs`, from where it left off or else from `fromUs`. */
  sound(fromUs: number, untilUs: number, playsAtMs: (timeUs: number) => number): void {
    const { audio } = this.index;
    this.nextPacket = Math.max(this.nextPacket ?? 0, indexAt(audio, fromUs));
    for (const entry of audio.slice(this.nextPacket, indexAt(audio, untilUs) + 1)) {
      const packet = this.host.read(entry)?.packet;
      if (packet) this.voice.push(packet, playsAtMs(entry.timestampUs));
      ++this.nextPacket;
    }
  }

  onTaken(): void {
    this.frames.onTaken();
    this.skeletons.onTaken();
  }

  forgetSound(): void {
    this.voice.clear();
    this.nextPacket = null;
  }

  forgetPicture(): void {
    this.frames.clear();
    this.skeletons.forget();
    this.shown = null;
  }

  /** Up to the first that is damaged. */
  private readSkeletons(timeUs: number): Message[] {
    const { skeletons } = this.index;
    const known = this.skeletonMessages;
    const entries = stretchAround(skeletons, indexAt(skeletons, timeUs));
    const read = (entry: ClipEntry) => known.get(entry) ?? this.host.read(entry);
    this.skeletonMessages = new Map(entries.map((entry) => [entry, read(entry)]));
    const messages = [...this.skeletonMessages.values()];
    const damaged = messages.indexOf(null);
    return messages.slice(0, damaged < 0 ? undefined : damaged).filter((message) => message !== null);
  }

  private decodeUpTo(wanted: Cursor): void {
    const { track, index } = wanted;
    const decoded = !this.isDrained && this.shown?.track === track ? this.shown.index : -1;
    let first = index;
    while (first > 0 && first !== decoded + 1 && !track[first]?.isKey) --first;

    // Where the group is damaged, its last good frame stands in for the wanted one.
    const messages: Message[] = [];
    for (const entry of track.slice(first, index + 1)) {
      const message = this.host.read(entry);
      if (!message) break;
      messages.push(message);
    }
    for (const message of messages) this.frames.push(message, message === messages.at(-1));
    if (first + messages.length <= index) this.frames.skipGroup();
    this.shown = wanted;
    this.isDrained = false;
  }
}
