import { errorText } from "../error_text";
import type { Admission, Link } from "../worker_interface";
import { collectAsset } from "./assets";
import { placePeople } from "./casting";
import type { FrameHost } from "./frame_decoder";
import { LiveSender } from "./live_sender";
import type { Bytes, Message, Receiver } from "./receiver";
import { report } from "./report";
import { RoomLink } from "./room_link";
import { TrafficMeter } from "./traffic_meter";

const H264_LADDER = ["mesh", "mesh-light"];
const JPEG_LADDER = ["mesh-jpeg", "mesh-jpeg-light"];
/** After a reconnection, those who are not announced within this time have left meanwhile. */
const ROLL_CALL_MS = 1500;

/** Watches a room. */
export class Room implements FrameHost {
  /** The loudspeaker's, and null while the sound is off. */
  latencyMs: number | null = null;
  /** The sender that is this page's own microphone. */
  ownVoice: number | null = null;
  private readonly link: RoomLink;
  private readonly senders = new Map<number, LiveSender>();
  private readonly traffic = new TrafficMeter();
  private unannounced = new Set<number>();
  private rollCallTimer = 0;

  constructor(
    readonly receiver: Receiver,
    public hasH264: boolean,
    private admission: Admission,
  ) {
    report({ type: "link", link: { state: "connecting" } });
    this.link = new RoomLink(admission.url, {
      hello: () => {
        const { token, name } = this.admission;
        return { role: "view", token, ...(name === "" ? {} : { name }), ...this.subscription() };
      },
      onLink: (link) => this.onLink(link),
      onMessage: (bytes) => this.onBytes(bytes),
      onRoster: (viewers, names) => report({ type: "roster", viewers, names }),
    });
  }

  /** Enters again under another name or token, and keeps the performers on show meanwhile. */
  readmit(admission: Admission): void {
    this.admission = admission;
    this.link.reconnect();
  }

  onTaken(sender: number): void {
    this.senders.get(sender)?.onTaken();
  }

  close(): void {
    clearTimeout(this.rollCallTimer);
    this.link.close();
    this.traffic.close();
    for (const sender of this.senders.values()) sender.close();
  }

  arrivalMs({ arrivalUs }: Message): number | null {
    return arrivalUs > 0 ? this.link.clock.localMs(arrivalUs) : null;
  }

  onDamage(problem: string): void {
    report({ type: "notice", topic: "damage", text: `A damaged frame was left out: ${problem}` });
  }

  onH264Failure(): void {
    this.hasH264 = false;
    this.link.say({ type: "subscribe", ...this.subscription() });
  }

  private subscription(): object {
    return { ladder: this.hasH264 ? H264_LADDER : JPEG_LADDER, tracks: ["audio", "skeleton"] };
  }

  private onLink(link: Link): void {
    clearTimeout(this.rollCallTimer);
    if (link.state === "open") {
      this.receiver.loseAssets(false);
      this.unannounced = new Set(this.senders.keys());
      this.rollCallTimer = setTimeout(() => this.remove([...this.unannounced]), ROLL_CALL_MS);
    } else if (link.state === "refused") {
      this.remove([...this.senders.keys()]);
    }
    report({ type: "link", link });
  }

  private onBytes(bytes: Bytes): void {
    this.traffic.add(bytes.length);
    try {
      this.onMessage(this.receiver.readMessage(bytes));
    } catch (error) {
      this.onDamage(errorText(error));
    }
  }

  private onMessage(message: Message): void {
    if (message.track === "performer" || message.track === "asset") {
      for (const sender of collectAsset(this.receiver, message.bytes)) {
        this.link.say({ type: "asset", sender });
      }
    }
    if (message.track === "performer") {
      this.onPerformer(message);
      return;
    }
    const sender = this.senders.get(message.sender);
    if (!sender) return;
    if (message.track === "audio") {
      if (message.sender !== this.ownVoice) sender.onAudio(message, this.latencyMs);
    } else if (message.track === "skeleton") {
      sender.onSkeleton(message, this.latencyMs);
    } else if (message.color && sender.avatar === "") {
      if (!sender.isOnStage) {
        sender.isOnStage = true;
        this.reportPeople();
      }
      sender.onMesh(message, this.latencyMs);
    }
  }

  private onPerformer({ sender: id, isLast, performer }: Message): void {
    if (isLast || !performer) {
      this.remove([id]);
      return;
    }
    const sender = this.senders.get(id) ?? new LiveSender(id, this);
    sender.name = performer.name;
    sender.floorFromWorld = performer.floorFromWorld;
    sender.avatar = performer.avatar;
    sender.isOnStage ||= performer.avatar !== "";
    this.senders.set(id, sender);
    this.unannounced.delete(id);
    this.reportPeople();
  }

  private remove(ids: number[]): void {
    for (const id of ids) {
      this.senders.get(id)?.close();
      this.senders.delete(id);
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
