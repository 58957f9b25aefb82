import { nowMs } from "../clock";
import { errorText } from "../error_text";
import { type Admission, type Link, type Mode, MODES } from "../worker_interface";
import type { Bytes, Message, NamedAsset, Receiver } from "./receiver";
import { RoomLink } from "./room_link";
import type { ServerClock } from "./server_clock";
import { TrafficMeter } from "./traffic_meter";

const H264_LADDER = ["mesh", "mesh-light"];
const JPEG_LADDER = ["mesh-jpeg", "mesh-jpeg-light"];
/** The last tells senders that this viewer takes their characters as models. */
const TRACKS = ["audio", "skeleton", "named-asset"];
const MAIN = 0;
const POSES = 1;
/** `Reception::kTickUs`. */
const TICK_MS = 25;

export interface LinesListener {
  readonly receiver: Receiver;
  readonly hasH264: boolean;
  /** Of the main line. */
  onLink(link: Link): void;
  onRoster(viewers: number, names: string[]): void;
  onMessage(message: Message): void;
  onNamedAsset(sender: number, asset: NamedAsset): void;
  onDamage(problem: string): void;
}

/**
 * A viewer's two connections to a room: the main one, and one for poses alone. The receiver measures
 * them and writes all that is said on them. A server that does not adapt gets only the first.
 */
export class RoomLines {
  /** Whether the server that last admitted this page adapts. */
  adapts = false;
  private readonly main: RoomLink;
  private poses: RoomLink | null = null;
  private pinned: Mode | null = null;
  private readonly traffic = new TrafficMeter();
  private readonly timer = setInterval(() => this.obeyReceiver(), TICK_MS);

  constructor(
    private admission: Admission,
    private readonly listener: LinesListener,
  ) {
    this.startReception();
    this.main = new RoomLink(admission.url, {
      hello: () => {
        const { token, name } = this.admission;
        return {
          role: "view",
          token,
          ...(name === "" ? {} : { name }),
          measure: true,
          ...this.subscription(),
        };
      },
      onLink: (link) => this.onMainLink(link),
      onMessage: (bytes) => this.onBytes(MAIN, bytes),
      onRoster: (viewers, names) => listener.onRoster(viewers, names),
    });
  }

  get clock(): ServerClock {
    return this.main.clock;
  }

  /** Enters again under another name or token. */
  readmit(admission: Admission): void {
    const isSameToken = admission.token === this.admission.token;
    this.admission = admission;
    this.reopenMain();
    if (!isSameToken) this.closePoses();
  }

  /** Null lets the link decide. */
  pin(mode: Mode | null): void {
    this.pinned = mode;
    this.listener.receiver.pinLevel(mode === null ? -1 : MODES.indexOf(mode));
  }

  /** After the listener has lost H.264. */
  takeJpeg(): void {
    this.listener.receiver.takeJpeg();
    if (!this.adapts) this.main.say({ type: "subscribe", ...this.subscription() });
  }

  say(fields: object): void {
    this.main.say(fields);
  }

  close(): void {
    clearInterval(this.timer);
    this.main.close();
    this.closePoses();
    this.traffic.close();
  }

  private startReception(): void {
    this.listener.receiver.startReception();
    if (!this.listener.hasH264) this.listener.receiver.takeJpeg();
    this.pin(this.pinned);
  }

  private subscription(): object {
    return { ladder: this.listener.hasH264 ? H264_LADDER : JPEG_LADDER, tracks: TRACKS };
  }

  private openPoses(): RoomLink {
    return new RoomLink(this.admission.url, {
      hello: () => ({ role: "view", token: this.admission.token, companion: true, ladder: [], tracks: [] }),
      isQuiet: true,
      onLink: (link) => this.setLine(POSES, link.state === "open" && link.adapts),
      onMessage: (bytes) => this.onBytes(POSES, bytes),
    });
  }

  private closePoses(): void {
    this.poses?.close();
    this.poses = null;
    this.setLine(POSES, false);
  }

  private reopenMain(): void {
    this.setLine(MAIN, false);
    this.main.reconnect();
  }

  private setLine(line: number, isOpen: boolean): void {
    this.listener.receiver.setLine(line, isOpen, nowMs());
  }

  private onMainLink(link: Link): void {
    if (link.state === "open") this.adapts = link.adapts;
    this.setLine(MAIN, link.state === "open" && this.adapts);
    if (link.state === "refused" || !this.adapts) this.closePoses();
    this.listener.onLink(link);
  }

  private onBytes(line: number, bytes: Bytes): void {
    this.traffic.add(bytes.length);
    const { receiver } = this.listener;
    try {
      const message = receiver.readMessage(bytes);
      if (this.adapts) {
        const { arrived, problem } = receiver.receive(line, nowMs(), bytes);
        if (problem !== "") this.listener.onDamage(problem);
        if (arrived) this.listener.onNamedAsset(message.sender, arrived);
      }
      if (line === MAIN || message.track === "pose") this.listener.onMessage(message);
    } catch (error) {
      this.listener.onDamage(errorText(error));
    }
    this.obeyReceiver();
  }

  private obeyReceiver(): void {
    const { receiver } = this.listener;
    if (!receiver.hasReception) {
      // The receiver was started anew, and has lost all that it knew.
      this.startReception();
      this.main.reconnect();
      this.poses?.reconnect();
    }
    if (!this.adapts) return;
    const { texts, reopensMain } = receiver.takeOrders(nowMs());
    // Only once the main line has been measured, which a handshake beside it would spoil.
    if (texts[MAIN].length > 0) this.poses ??= this.openPoses();
    for (const text of texts[MAIN]) this.main.say(text);
    for (const text of texts[POSES]) this.poses?.say(text);
    if (reopensMain) this.reopenMain();
  }
}
