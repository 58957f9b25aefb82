// The audio worklet that cuts the microphone's sound into packets. The samples go straight to the
// worker, through a port that the page sends, so a page that is busy drawing cannot delay them.

import { PACKET_SAMPLES } from "../audio_format";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

class PacketCutter extends AudioWorkletProcessor {
  private worker: MessagePort | null = null;
  private readonly packet = new Float32Array(PACKET_SAMPLES);
  private filled = 0;

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<MessagePort>) => (this.worker = data);
  }

  process(inputs: Float32Array[][]): boolean {
    for (const sample of inputs[0]?.[0] ?? []) {
      this.packet[this.filled++] = sample;
      if (this.filled < PACKET_SAMPLES) continue;
      this.worker?.postMessage(this.packet);
      this.filled = 0;
    }
    return true;
  }
}

registerProcessor("packet-cutter", PacketCutter);
