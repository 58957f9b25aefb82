import { PACKET_US, SAMPLE_RATE } from "../audio_format";
import type { Bytes } from "./receiver";
import { report } from "./report";

/** Decodes one sender's Opus packets, and gives the page each with the time at which it plays. */
export class VoiceDecoder {
  private decoder: AudioDecoder | null = null;
  /** Browsers count their own timestamps through gaps, so the times wait here. */
  private timesMs: number[] = [];
  private count = 0;

  constructor(private readonly sender: number) {}

  push(packet: Bytes, atMs: number): void {
    if (packet.length === 0) return;
    this.decoder ??= this.open();
    this.timesMs.push(atMs);
    const timestamp = this.count++ * PACKET_US;
    this.decoder.decode(new EncodedAudioChunk({ type: "key", timestamp, data: packet }));
  }

  /** Drops all that is under way. */
  clear(): void {
    if (this.decoder?.state !== "closed") this.decoder?.close();
    this.decoder = null;
    this.timesMs = [];
  }

  private open(): AudioDecoder {
    const decoder = new AudioDecoder({
      output: (data) => this.deliver(data),
      error: () => this.clear(),
    });
    decoder.configure({ codec: "opus", sampleRate: SAMPLE_RATE, numberOfChannels: 1 });
    return decoder;
  }

  private deliver(data: AudioData): void {
    const samples = new Float32Array(data.numberOfFrames);
    data.copyTo(samples, { planeIndex: 0, format: "f32-planar" });
    data.close();
    const atMs = this.timesMs.shift();
    if (atMs === undefined) return;
    report({ type: "sound", sender: this.sender, samples, atMs }, [samples.buffer]);
  }
}
