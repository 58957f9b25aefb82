// The worker: it owns the sockets, the receiver and the codecs, and obeys the page.

import { errorText } from "../error_text";
import type { Admission, Command, Mode } from "../worker_interface";
import { ClipPlayer } from "./clip_player";
import { canDecodeH264 } from "./h264";
import { Receiver } from "./receiver";
import { report } from "./report";
import { Room } from "./room";
import { VoiceSender } from "./voice_sender";

type Order = Exclude<Command, { type: "start" }>;

class Backstage {
  private source: Room | ClipPlayer | null = null;
  private voice: VoiceSender | null = null;
  private latencyMs: number | null = null;
  private pinned: Mode | null = null;

  constructor(
    private readonly receiver: Receiver,
    private readonly hasH264: boolean,
  ) {}

  obey(order: Order): void {
    switch (order.type) {
      case "join":
        this.join(order.admission);
        break;
      case "open":
        this.open(order.file);
        break;
      case "leave":
        this.leave();
        break;
      case "pin":
        this.pinned = order.mode;
        if (this.source instanceof Room) this.source.lines.pin(order.mode);
        break;
      case "taken":
        this.source?.onTaken(order.sender, order.distance);
        break;
      case "edit":
        if (this.source instanceof Room) this.source.edit(order.sender, order.editor, order.edit);
        break;
      case "play":
      case "seek":
      case "step":
      case "speed":
      case "loop":
        if (this.source instanceof ClipPlayer) this.source.control(order);
        break;
      case "steer":
        if (this.source instanceof ClipPlayer) this.source.steer(order.clip);
        break;
      case "compare":
        if (this.source instanceof ClipPlayer) this.source.compare(order.cell);
        break;
      case "listen":
        this.latencyMs = order.latencyMs;
        if (this.source) this.source.latencyMs = order.latencyMs;
        break;
      case "speak":
        this.speak(order.admission, order.port);
        break;
      case "hush":
        this.hush();
        break;
      case "orbit":
        this.orbit(order);
        break;
    }
  }

  private join(admission: Admission): void {
    if (this.source instanceof Room) {
      this.source.lines.readmit(admission);
      this.voice?.readmit(admission);
      return;
    }
    this.leave();
    this.source = new Room(this.receiver, this.hasH264, admission, this.pinned);
    this.source.latencyMs = this.latencyMs;
  }

  private open(file: Blob): void {
    this.leave();
    try {
      this.source = new ClipPlayer(this.receiver, this.hasH264, file);
      this.source.latencyMs = this.latencyMs;
    } catch (error) {
      report({ type: "unreadable", message: errorText(error) });
    }
  }

  private leave(): void {
    this.hush();
    this.source?.close();
    this.source = null;
    this.receiver.loseAssets(true);
    report({ type: "reset" });
  }

  private speak(admission: Admission, port: MessagePort): void {
    this.hush();
    if (!(this.source instanceof Room)) return;
    try {
      this.voice = new VoiceSender(this.receiver, admission, port);
      this.source.ownVoice = this.voice.sender;
    } catch (error) {
      report({ type: "microphone-failed", message: errorText(error) });
    }
  }

  private hush(): void {
    this.voice?.close();
    this.voice = null;
  }

  private orbit({ box, yawDeg, pitchDeg, width, height }: Extract<Order, { type: "orbit" }>): void {
    try {
      report({ type: "orbit", view: this.receiver.orbitView(box, yawDeg, pitchDeg, width, height) });
    } catch {
      report({ type: "orbit", view: null });
    }
  }
}

async function start(wasm: BufferSource): Promise<Backstage | null> {
  try {
    const [module, hasH264] = await Promise.all([WebAssembly.compile(wasm), canDecodeH264()]);
    return new Backstage(new Receiver(module), hasH264);
  } catch (error) {
    report({ type: "broken", message: errorText(error) });
    return null;
  }
}

let started: Promise<Backstage | null> | undefined;

onmessage = ({ data: command }: MessageEvent<Command>) => {
  if (command.type === "start") started = start(command.wasm);
  else void started?.then((backstage) => backstage?.obey(command));
};
