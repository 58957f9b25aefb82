import type { CageEdit } from "../cage";
import { errorText } from "../error_text";
import type { Admission, Link, Mode } from "../worker_interface";
import { collectAsset } from "./assets";
import { placePeople } from "./casting";
import type { FrameHost } from "./frame_decoder";
import { LiveSender } from "./live_sender";
import type { Bytes, Message, NamedAsset, Receiver } from "./receiver";
import { report } from "./report";
import { RoomAssets } from "./room_assets";
import { type LinesListener, RoomLines } from "./room_lines";

/** After a reconnection, those who are not announced within this time have left meanwhile. */
const ROLL_CALL_MS = 4000;

/** Watches a room. */
export class Room implements FrameHost, LinesListener {
  /** The loudspeaker's, and null while the sound is off. */
  latencyMs: number | null = null;
  /** The sender that is this page's own microphone. */
  ownVoice: number | null = null;
  readonly lines: RoomLines;
  private readonly senders = new Map<number, LiveSender>();
  private readonly assets = new RoomAssets(this);
  private unannounced = new Set<number>();
  private rollCallTimer = 0;
  private mayEdit = false;

  constructor(
    readonly receiver: Receiver,
    public hasH264: boolean,
    admission: Admission,
    pinned: Mode | null,
  ) {
    report({ type: "link", link: { state: "connecting" } });
    this.lines = new RoomLines(admission, this);
    this.lines.pin(pinned);
  }

  onTaken(sender: number, distance: number): void {
    this.senders.get(sender)?.onTaken(distance);
  }

  edit(sender: number, editor: number, edit: CageEdit): void {
    if (this.mayEdit) this.lines.say({ type: "edit", sender, editor, ...edit });
  }

  close(): void {
    clearTimeout(this.rollCallTimer);
    this.lines.close();
    for (const [id, sender] of this.senders) {
      sender.close();
      this.receiver.forgetSender(id);
    }
  }

  arrivalMs({ arrivalUs }: Pick<Message, "arrivalUs">): number | null {
    return arrivalUs > 0 ? this.lines.clock.localMs(arrivalUs) : null;
  }

  want(sender: number, name: string): void {
    this.assets.want(sender, name);
  }

  asset(name: string): Bytes | null {
    return this.assets.get(name);
  }

  onDamage(problem: string): void {
    report({ type: "notice", topic: "damage", text: `A damaged frame was left out: ${problem}` });
  }

  onH264Failure(): void {
    this.hasH264 = false;
    this.lines.takeJpeg();
  }

  onRoster(viewers: number, names: string[]): void {
    report({ type: "roster", viewers, names });
  }

  onLink(link: Link): void {
    clearTimeout(this.rollCallTimer);
    if (link.state === "open") {
      this.mayEdit = link.maySend;
      this.receiver.loseAssets(false);
      this.unannounced = new Set(this.senders.keys());
      this.rollCallTimer = setTimeout(() => this.remove([...this.unannounced]), ROLL_CALL_MS);
    } else if (link.state === "refused") {
      this.remove([...this.senders.keys()]);
    }
    report({ type: "link", link });
  }

  onNamedAsset(id: number, { name, bytes, wasWanted }: NamedAsset): void {
    if (wasWanted) {
      this.assets.add(name, bytes);
      this.dress();
      for (const sender of this.senders.values()) sender.onAsset();
      return;
    }
    const sender = this.senders.get(id);
    try {
      if (sender) sender.onStoredMesh(name, bytes);
      else this.receiver.markAsset("forget_asset", id, name);
    } catch (error) {
      this.receiver.markAsset("prune_asset", id, name);
      this.onDamage(errorText(error));
    }
  }

  onMessage(message: Message): void {
    const { track } = message;
    if (track === "performer") this.onPerformer(message);
    else if (track === "asset") this.collectGlb(message);
    const sender = this.senders.get(message.sender);
    if (!sender) return;
    if (track === "audio") {
      if (message.sender !== this.ownVoice) sender.onAudio(message, this.latencyMs);
    } else if (track === "skeleton") {
      sender.onSkeleton(message, this.latencyMs);
    } else if (track === "cage") {
      if (this.mayEdit) sender.cage.push(message);
    } else if (track.startsWith("spectral")) {
      this.onPicture(sender, message);
    } else if (sender.avatar === "" && (message.color ?? message.model ?? track === "pose")) {
      this.onPicture(sender, message);
    }
  }

  private onPicture(sender: LiveSender, message: Message): void {
    this.unannounced.delete(message.sender);
    if (!sender.isOnStage) {
      sender.isOnStage = true;
      this.reportPeople();
    }
    for (const name of message.model?.assets ?? []) this.assets.want(message.sender, name);
    if (message.track === "pose") sender.onPose(message, this.latencyMs);
    else if (message.track.startsWith("spectral")) sender.onSpectral(message);
    else sender.onMesh(message, this.latencyMs);
  }

  private collectGlb({ bytes }: Message): void {
    for (const sender of collectAsset(this.receiver, bytes)) this.lines.say({ type: "asset", sender });
  }

  private onPerformer(message: Message): void {
    const { sender: id, isLast, performer } = message;
    const model = this.lines.adapts ? (performer?.avatarModel ?? "") : "";
    if (model === "") this.collectGlb(message);
    else this.assets.want(id, model);
    if (isLast || !performer) {
      this.remove([id]);
      return;
    }
    const sender = this.senders.get(id) ?? new LiveSender(id, this);
    sender.name = performer.name;
    sender.floorFromWorld = performer.floorFromWorld;
    sender.avatar = model || performer.avatar;
    sender.isOnStage ||= performer.avatar !== "";
    this.senders.set(id, sender);
    this.unannounced.delete(id);
    this.reportPeople();
    this.dress();
  }

  private dress(): void {
    this.assets.dress(Array.from(this.senders.values(), ({ avatar }) => avatar));
  }

  private remove(ids: number[]): void {
    for (const id of ids) {
      this.senders.get(id)?.close();
      this.senders.delete(id);
      this.receiver.forgetSender(id);
    }
    if (ids.length > 0) this.reportPeople();
  }

  private reportPeople(): void {
    const cast = Array.from(this.senders, ([sender, { name, floorFromWorld, avatar, isOnStage }]) => ({
      sender,
      name,
      floorFromWorld,
      avatar,
      isOnStage,
    }));
    report({ type: "people", people: placePeople(this.receiver, cast) });
  }
}
