import { nowMs } from "../clock";
import type { Link } from "../worker_interface";
import type { Bytes } from "./receiver";
import { ServerClock } from "./server_clock";

const PROTOCOL_VERSION = 1;
const PING_INTERVAL_MS = 1000;
/** Counted in pings and not by the clock, so that a page that was frozen does not blame the link. */
const MAX_SILENT_PINGS = 6;
const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 4000;
/** About two seconds of speech. */
const MAX_UNSENT_BYTES = 12_000;

export interface LinkListener {
  /** The fields of `hello`, asked for at each connection. */
  hello(): object;
  /** It sends no pings, since its server speaks by itself. */
  readonly isQuiet?: boolean;
  onLink(link: Link): void;
  onMessage?(bytes: Bytes): void;
  onRoster?(viewers: number, names: string[]): void;
  /** A text of a type that the link does not know. */
  onOther?(fields: Fields): void;
}

export type Fields = Record<string, unknown>;

function parseFields(text: string): Fields {
  try {
    return { ...(JSON.parse(text) as Fields | null) };
  } catch {
    return {};
  }
}

/** A WebSocket to a room, which connects again by itself until it is refused or closed. */
export class RoomLink {
  clock = new ServerClock();
  private socket: WebSocket | null = null;
  private isAdmitted = false;
  private silentPings = 0;
  private retryMs = FIRST_RETRY_MS;
  private pingTimer = 0;
  private retryTimer = 0;

  constructor(
    private readonly url: string,
    private readonly listener: LinkListener,
  ) {
    this.connect();
  }

  /** Does nothing while the link is down. */
  say(fields: object): void {
    if (this.isAdmitted) this.socket?.send(JSON.stringify(fields));
  }

  /** Drops the message while the link is down or behind. */
  send(message: Bytes): void {
    if (this.isAdmitted && this.socket && this.socket.bufferedAmount < MAX_UNSENT_BYTES) {
      this.socket.send(message);
    }
  }

  /** Says `hello` anew. */
  reconnect(): void {
    this.close();
    this.connect();
  }

  close(): void {
    clearInterval(this.pingTimer);
    clearTimeout(this.retryTimer);
    this.isAdmitted = false;
    if (!this.socket) return;
    this.socket.onopen = this.socket.onmessage = this.socket.onclose = null;
    this.socket.close(1000);
    this.socket = null;
  }

  private connect(): void {
    const socket = new WebSocket(this.url);
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      socket.send(JSON.stringify({ type: "hello", version: PROTOCOL_VERSION, ...this.listener.hello() }));
    };
    socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>) => {
      this.silentPings = 0;
      if (typeof data === "string") this.onText(parseFields(data));
      else this.listener.onMessage?.(new Uint8Array(data));
    };
    socket.onclose = () => this.retry(false);
    this.socket = socket;
    this.silentPings = 0;
    this.pingTimer = setInterval(() => this.ping(), PING_INTERVAL_MS);
  }

  private ping(): void {
    if (++this.silentPings > MAX_SILENT_PINGS) this.retry(false);
    else if (!this.listener.isQuiet) this.say({ type: "ping", time: nowMs() });
  }

  private retry(isBusy: boolean): void {
    this.close();
    this.clock = new ServerClock();
    // The spread keeps a restarted server's viewers from all returning at once.
    this.retryTimer = setTimeout(() => this.connect(), this.retryMs * (0.5 + Math.random() / 2));
    this.retryMs = Math.min(2 * this.retryMs, LONGEST_RETRY_MS);
    this.listener.onLink({ state: "lost", isBusy });
  }

  private onText(fields: Fields): void {
    const { type, time, server_us: serverUs, names, code, message } = fields;
    if (type === "welcome") {
      this.isAdmitted = true;
      if (this.listener.isQuiet) this.retryMs = FIRST_RETRY_MS;
      this.ping();
      this.listener.onLink({
        state: "open",
        maySend: fields.may_send === true,
        hasRecording: fields.has_recording === true,
        adapts: fields.adapts === true,
      });
    } else if (type === "pong" && typeof time === "number" && typeof serverUs === "number") {
      this.retryMs = FIRST_RETRY_MS;
      this.clock.onPong(time, serverUs);
    } else if (type === "roster" && Array.isArray(names)) {
      this.listener.onRoster?.(Number(fields.viewers), names.map(String));
    } else if (type === "error" && code === "busy") {
      this.retry(true);
    } else if (type === "error") {
      this.close();
      this.listener.onLink({ state: "refused", code: String(code), message: String(message) });
    } else {
      this.listener.onOther?.(fields);
    }
  }
}
