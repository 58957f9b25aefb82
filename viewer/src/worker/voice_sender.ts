import { PACKET_US, SAMPLE_RATE } from "../audio_format";
import { nowMs } from "../clock";
import type { Admission, Link } from "../worker_interface";
import type { Receiver } from "./receiver";
import { report } from "./report";
import { RoomLink } from "./room_link";

const BITS_PER_SECOND = 32_000;
/** What Opus puts out lags what it took in by this much. */
const OPUS_LOOKAHEAD_US = 6500;

/** Sends the microphone's samples to a room, as a sender of its own. */
export class VoiceSender {
  readonly sender = crypto.getRandomValues(new Uint32Array(1))[0] ?? 1;
  private readonly link: RoomLink;
  private readonly encoder: AudioEncoder;
  private blocks = 0;
  private packets = 0;

  constructor(
    private readonly receiver: Receiver,
    private admission: Admission,
    private readonly port: MessagePort,
  ) {
    this.encoder = new AudioEncoder({
      output: (chunk) => this.send(chunk),
      error: ({ message }) => report({ type: "microphone-failed", message }),
    });
    this.encoder.configure({
      codec: "opus",
      sampleRate: SAMPLE_RATE,
      numberOfChannels: 1,
      bitrate: BITS_PER_SECOND,
      opus: { frameDuration: PACKET_US },
    });
    this.link = new RoomLink(admission.url, {
      hello: () => ({ role: "send", token: this.admission.token, sender: this.sender }),
      onLink: (link) => this.onLink(link),
    });
    port.onmessage = ({ data }: MessageEvent<Float32Array<ArrayBuffer>>) => this.encode(data);
  }

  readmit(admission: Admission): void {
    this.admission = admission;
    this.announce();
  }

  close(): void {
    this.port.close();
    this.link.close();
    if (this.encoder.state !== "closed") this.encoder.close();
  }

  private onLink(link: Link): void {
    if (link.state === "open") this.announce();
    if (link.state === "refused") report({ type: "microphone-failed", message: link.message });
  }

  private announce(): void {
    this.link.send(this.receiver.writePerformer(this.sender, this.admission.name || "Guest"));
  }

  private encode(samples: Float32Array<ArrayBuffer>): void {
    if (this.encoder.state !== "configured") return;
    const data = new AudioData({
      format: "f32-planar",
      sampleRate: SAMPLE_RATE,
      numberOfChannels: 1,
      numberOfFrames: samples.length,
      timestamp: this.blocks++ * PACKET_US,
      data: samples,
    });
    this.encoder.encode(data);
    data.close();
  }

  private send(chunk: EncodedAudioChunk): void {
    const packet = new Uint8Array(chunk.byteLength);
    chunk.copyTo(packet);
    const number = this.packets++;
    const header = {
      sender: this.sender,
      number,
      timestampUs: number * PACKET_US - OPUS_LOOKAHEAD_US,
      arrivalUs: this.link.clock.serverUs(nowMs()),
    };
    this.link.send(this.receiver.writeAudio(header, packet));
  }
}
