import { nowMs } from "../clock";
import { errorText } from "../error_text";
import type { Matrix } from "../frame";
import type { Cell } from "../matches";
import { LAST_FRAME_US, Playhead } from "../playhead";
import { BadInput } from "../wasm_module";
import type { Transport } from "../worker_interface";
import { collectAsset, showCharacter } from "./assets";
import { placePeople } from "./casting";
import { ClipAssets } from "./clip_assets";
import { GRAPH_TRACK, indexAt, indexBySender, MATRIX_TRACK } from "./clip_index";
import { type ClipHost, ClipSender } from "./clip_sender";
import { showComparison } from "./comparison";
import { FileWindow } from "./file_window";
import { PICTURE_LEAD_MS } from "./frame_decoder";
import { GraphWalk } from "./graph_walk";
import type { Bytes, ClipEntry, Message, Receiver } from "./receiver";
import { report } from "./report";
import { TrafficMeter } from "./traffic_meter";

const TICK_MS = 8;
const POSITION_INTERVAL_MS = 50;
const SOUND_AHEAD_MS = 300;
const MAX_SENDERS = 256;

const NO_H264 =
  "This browser cannot decode the clip's H.264 colour, so it is shown shaded. " +
  "`telemesh convert IN.tmv -o OUT.tmv --color jpeg` makes one that plays in colour.";

/** Plays a `.tmv`. Times are the file's own, except to and from the page, where they start at 0. */
export class ClipPlayer implements ClipHost {
  readonly assets: ClipAssets;
  private readonly window: FileWindow;
  private readonly senders: ClipSender[];
  private readonly playhead: Playhead;
  private readonly traffic: TrafficMeter;
  private readonly walk: GraphWalk | undefined;
  private isComparing = false;
  private listeningLatencyMs: number | null = null;
  private positionReportedMs = 0;
  private hasToldOfDamage = false;
  private hasToldOfH264 = false;
  private timer = 0;

  /** Throws if there is nothing to play. */
  constructor(
    readonly receiver: Receiver,
    public hasH264: boolean,
    file: Blob,
  ) {
    this.window = new FileWindow(file);
    const { problem, entries } = receiver.openClip(file.size, (at, size) => this.window.read(at, size));
    const indices = indexBySender(entries);
    if (indices.size > MAX_SENDERS) {
      throw new BadInput(`This file has ${indices.size} senders, and the viewer shows up to ${MAX_SENDERS}.`);
    }
    const named = [...indices.values()].flatMap((index) =>
      index.namedAssets.map((key) => index.wholeOf(key)),
    );
    this.assets = new ClipAssets(this, named);
    this.senders = Array.from(indices, ([sender, index]) => new ClipSender(sender, index, this));

    const frames = this.senders.flatMap(({ index }) => index.frameTracks());
    const audio = this.senders.map(({ index }) => index.audio).filter((track) => track.length > 0);
    const tracks = frames.length > 0 ? frames : audio;
    this.playhead = new Playhead(0, 0);
    const matrix = this.openExtra(entries, MATRIX_TRACK, (message) => receiver.openMatrix(message));
    if (tracks.length === 0 && !matrix) throw new BadInput(problem || "This file holds no frames.");
    const stored = this.senders.length === 1 ? frames[0] : undefined;
    this.walk =
      stored && this.openExtra(entries, GRAPH_TRACK, (graph) => new GraphWalk(receiver, graph, stored));
    if (this.walk) {
      this.playhead = new Playhead(0, Infinity);
    } else if (tracks.length > 0) {
      const firstUs = Math.min(...tracks.map((track) => track[0]?.timestampUs ?? 0));
      const lastUs = Math.max(firstUs, ...tracks.map((track) => track.at(-1)?.timestampUs ?? 0));
      this.playhead = new Playhead(firstUs, lastUs);
    }
    this.traffic = new TrafficMeter();
    this.readCharacters();

    const durationUs = this.playhead.endUs - this.playhead.startUs;
    const graphClips = this.walk?.clips;
    report({ type: "clip", clip: { durationUs, hasAudio: audio.length > 0, graphClips, matrix } });
    if (problem !== "") this.tellOfDamage(problem);
    this.reportPeople();
    this.onJump();
    if (matrix && tracks.length === 0) this.compare(matrix.matches[0] ?? matrix.best);
  }

  get placement(): Matrix | undefined {
    return this.walk?.placement;
  }

  /** The loudspeaker's, and null while the sound is off. */
  set latencyMs(latencyMs: number | null) {
    this.listeningLatencyMs = latencyMs;
    if (latencyMs === null) for (const sender of this.senders) sender.forgetSound();
  }

  control(command: Transport): void {
    this.playhead.obey(command, (timeUs, frames) => this.steppedUs(timeUs, frames));
    if (this.playhead.isPlaying) this.compare(null);
    if (command.type !== "loop") this.onJump();
  }

  steer(clip: number | null): void {
    this.walk?.steer(clip);
  }

  /** Pauses, and shows the two frames of a cell of the matrix. Null brings the performers back. */
  compare(cell: Cell | null): void {
    if (cell) {
      this.isComparing = true;
      this.control({ type: "play", isPlaying: false });
      for (const sender of this.senders) sender.forgetPicture();
      showComparison(this.receiver, cell);
    } else if (this.isComparing && this.senders.length > 0) {
      this.isComparing = false;
      report({ type: "compared", comparison: null });
      this.reportPeople();
      this.tick();
    }
  }

  onTaken(sender: number, distance: number): void {
    this.senders.find(({ member }) => member.sender === sender)?.onTaken(distance);
  }

  close(): void {
    clearTimeout(this.timer);
    this.traffic.close();
    for (const sender of this.senders) {
      sender.forgetPicture();
      sender.forgetSound();
      this.receiver.forgetPoses(sender.member.sender);
      this.receiver.forgetSpectral(sender.member.sender);
    }
  }

  read({ offset, size }: ClipEntry): Message | null {
    try {
      const message = this.receiver.readMessage(this.window.read(offset, size));
      if (this.playhead.isPlaying) this.traffic.add(size);
      if (message.color?.codec === "h264" && !this.hasH264 && !this.hasToldOfH264) {
        this.hasToldOfH264 = true;
        report({ type: "notice", topic: "codec", text: NO_H264 });
      }
      return message;
    } catch (error) {
      this.onDamage(errorText(error));
      return null;
    }
  }

  arrivalMs(): null {
    return null;
  }

  want(): void {
    // A clip has all that it will ever have.
  }

  asset(name: string): Bytes | null {
    return this.assets.get(name);
  }

  onDamage(problem: string): void {
    this.tellOfDamage(`This file is damaged, and plays as far as it can be read: ${problem}`);
  }

  onH264Failure(): void {
    this.hasH264 = false;
    // A decoder can fail in the middle of a tick, which must end first.
    queueMicrotask(() => {
      for (const sender of this.senders) sender.forgetPicture();
      this.tick();
    });
  }

  /** What `open` makes of the first message of a track. The frames play without it, if it is damaged. */
  private openExtra<T>(entries: ClipEntry[], track: number, open: (message: Message) => T): T | undefined {
    const entry = entries.find((known) => known.track === track && !known.isLast);
    const message = entry && this.read(entry);
    try {
      return message ? open(message) : undefined;
    } catch (error) {
      this.onDamage(errorText(error));
      return undefined;
    }
  }

  private tellOfDamage(text: string): void {
    if (this.hasToldOfDamage) return;
    this.hasToldOfDamage = true;
    report({ type: "notice", topic: "damage", text });
  }

  private readCharacters(): void {
    const models = new Set<string>();
    for (const { index } of this.senders) {
      const card = index.announcementAt(Infinity);
      const model = (card && this.read(card)?.performer?.avatarModel) ?? "";
      if (this.assets.has(model)) models.add(model);
      if (!card || index.assetPieces.length === 0) continue;
      try {
        // Each sender's pieces are all here, and none is worth waiting for.
        this.receiver.loseAssets(false);
        for (const { offset, size } of [card, ...index.assetPieces]) {
          collectAsset(this.receiver, this.window.read(offset, size));
        }
      } catch (error) {
        this.onDamage(errorText(error));
      }
    }
    for (const name of models) {
      const bytes = this.assets.get(name);
      if (bytes) showCharacter(this.receiver, name, bytes);
    }
  }

  /** The time of the frame that lies `frames` on, along the first track that has one. */
  private steppedUs(timeUs: number, frames: number): number {
    if (this.walk) return timeUs + Math.max(frames, 0) * this.walk.frameTimeUs;
    const times = this.senders.flatMap(({ index }) => {
      const cursor = index.frameAt(timeUs, this.hasH264);
      const entry = cursor?.track[indexAt(cursor.track, timeUs) + frames];
      return entry ? [entry.timestampUs] : [];
    });
    return times[0] ?? timeUs + frames * LAST_FRAME_US;
  }

  private onJump(): void {
    for (const sender of this.senders) sender.forgetSound();
    report({ type: "silence" });
    this.reportPosition();
    this.tick();
  }

  private tick(): void {
    clearTimeout(this.timer);
    if (this.isComparing) return;
    if (this.playhead.wrap()) {
      for (const sender of this.senders) sender.forgetSound();
      this.reportPosition();
      this.timer = setTimeout(() => this.tick());
      return;
    }
    const timeUs = this.walk?.storedTimeUs(this.playhead.timeUs()) ?? this.playhead.timeUs();
    const { isPlaying } = this.playhead;
    if (this.senders.filter((sender) => sender.announce(timeUs)).length > 0) this.reportPeople();
    const late = this.senders.filter((sender) => !sender.show(timeUs, isPlaying));
    if (isPlaying) {
      this.playSound(timeUs);
      if (nowMs() - this.positionReportedMs > POSITION_INTERVAL_MS) this.reportPosition();
    }
    if (isPlaying || late.length > 0) this.timer = setTimeout(() => this.tick(), TICK_MS);
  }

  private playSound(timeUs: number): void {
    if (this.listeningLatencyMs === null || this.playhead.speed !== 1) return;
    const aheadUs = (this.listeningLatencyMs + SOUND_AHEAD_MS) * 1000;
    const untilUs = Math.min(timeUs + aheadUs, this.playhead.endUs + LAST_FRAME_US);
    const playsAtMs = (atUs: number) => this.playhead.clockMs(atUs) + PICTURE_LEAD_MS;
    for (const sender of this.senders) sender.sound(timeUs, untilUs, playsAtMs);
  }

  private reportPosition(): void {
    this.positionReportedMs = nowMs();
    report({ type: "position", ...this.playhead.position(), graphClip: this.walk?.clip });
  }

  private reportPeople(): void {
    const cast = this.senders.map(({ member }) => member);
    report({ type: "people", people: placePeople(this.receiver, cast) });
  }
}
