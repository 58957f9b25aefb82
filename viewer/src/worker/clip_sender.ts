import { errorText } from "../error_text";
import type { CastMember } from "./casting";
import type { ClipAssets } from "./clip_assets";
import { type Cursor, indexAt, type SenderIndex } from "./clip_index";
import { FrameDecoder, type FrameHost } from "./frame_decoder";
import { ModelTrack } from "./model_track";
import type { ClipEntry, Message } from "./receiver";
import { report } from "./report";
import { SkeletonTrack, stretchAround } from "./skeleton_track";
import { SpectralTrack } from "./spectral_track";
import { VoiceDecoder } from "./voice_decoder";

export interface ClipHost extends FrameHost {
  readonly assets: ClipAssets;
  /** Null for a message that is damaged. */
  read(entry: ClipEntry): Message | null;
}

/** Plays one sender's part of a clip. */
export class ClipSender {
  readonly member: CastMember;
  private readonly frames: FrameDecoder;
  private readonly models: ModelTrack;
  private readonly spectra: SpectralTrack;
  private spectralTime = { timeUs: NaN, isPlaying: false };
  /** The last of its spectral frames that the receiver has been given. */
  private spectralIndex = -1;
  private readonly skeletons: SkeletonTrack;
  private readonly poses: SkeletonTrack;
  /** How many of its stored meshes the receiver has been given. */
  private storedMeshes = 0;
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
    this.skeletons = new SkeletonTrack(host, (timeUs) => this.readSkeletons(index.skeletons, timeUs));
    this.poses = new SkeletonTrack(host, (timeUs) => this.readSkeletons(index.poses, timeUs));
    this.models = new ModelTrack(host);
    this.frames = new FrameDecoder(host, (timeUs) => this.skeletons.figuresAt(timeUs));
    this.spectra = new SpectralTrack(sender, host, () => this.spectralTime);
    this.voice = new VoiceDecoder(sender);
    const isOnStage = index.frameTracks().length > 0;
    this.member = { sender, name: "", floorFromWorld: null, avatar: "", isOnStage };
  }

  /** Brings `member` to a time, and says whether it may have changed. */
  announce(timeUs: number): boolean {
    const entry = this.index.announcementAt(timeUs);
    if (!entry || entry === this.announcement) return false;
    this.announcement = entry;
    const card = this.host.read(entry)?.performer;
    if (!card) return true;
    const { avatarModel, ...rest } = card;
    Object.assign(this.member, rest, this.host.assets.has(avatarModel) ? { avatar: avatarModel } : {});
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
    if (wanted.track === this.index.poses) return this.showPoses(wanted, timeUs);
    if (wanted.track === this.index.spectra) {
      this.showSpectra(wanted, timeUs, isPlaying);
      return true;
    }
    const isNew = wanted.track !== this.shown?.track || wanted.index !== this.shown.index;
    if (wanted.track === this.index.models) {
      if (isNew) this.showModel(wanted);
      return true;
    }
    if (isNew) {
      if (this.frames.isBusy) return false;
      this.poses.forget();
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

  onTaken(distance: number): void {
    this.spectra.onTaken(distance);
    this.frames.onTaken();
    this.models.onTaken();
    this.skeletons.onTaken();
    this.poses.onTaken();
  }

  forgetSound(): void {
    this.voice.clear();
    this.nextPacket = null;
  }

  forgetPicture(): void {
    this.frames.clear();
    this.models.clear();
    this.spectra.pause();
    this.spectralIndex = -1;
    this.skeletons.forget();
    this.poses.forget();
    this.shown = null;
  }

  private showModel(wanted: Cursor): void {
    this.shown = wanted;
    const messages = this.index.wholeOf(wanted.track[wanted.index]).map((entry) => this.host.read(entry));
    if (messages.every((message) => message !== null)) for (const part of messages) this.models.push(part);
  }

  /** The receiver gets the frames on either side of the time, and what they need of their groups. */
  private showSpectra(wanted: Cursor, timeUs: number, isPlaying: boolean): void {
    const { track, index } = (this.shown = wanted);
    const last = Math.min(index + 1, track.length - 1);
    if (last !== this.spectralIndex) {
      const next = last > this.spectralIndex ? this.spectralIndex + 1 : -1;
      let first = next === last ? last : index;
      while (first > 0 && first !== next && !track[first]?.isKey) --first;
      for (const entry of track.slice(first, last + 1)) {
        const message = this.host.read(entry);
        if (!message) break;
        this.spectra.push(message);
      }
      this.spectralIndex = last;
    }
    // Nothing is late in a clip, so nothing is guessed.
    this.spectralTime = { timeUs: Math.min(timeUs, track[last]?.timestampUs ?? 0), isPlaying };
    this.spectra.refresh();
  }

  /** With the stored meshes that had come by then, and at least the first. */
  private showPoses(wanted: Cursor, timeUs: number): boolean {
    if (this.shown?.track !== wanted.track) this.frames.clear();
    this.shown = wanted;
    const { assets, receiver } = this.host;
    const { namedAssets } = this.index;
    const count = Math.max(1, indexAt(namedAssets, timeUs) + 1, this.storedMeshes);
    for (const key of namedAssets.slice(this.storedMeshes, count)) {
      const pieces = this.index.wholeOf(key);
      const bytes = assets.join(pieces);
      try {
        if (bytes) receiver.addStoredMesh(this.member.sender, assets.nameOf(pieces), bytes);
      } catch (error) {
        this.host.onDamage(errorText(error));
      }
    }
    this.storedMeshes = count;
    return this.poses.show(timeUs);
  }

  /** Up to the first that is damaged. */
  private readSkeletons(skeletons: ClipEntry[], timeUs: number): Message[] {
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
