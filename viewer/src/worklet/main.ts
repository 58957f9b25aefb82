// The audio worklet that cuts the microphone's sound into packets. The samples go straight to the
// worker, through a port that the page sends, so a page that is busy drawing cannot delay them.

import { PACKET_SAMPLES, SAMPLE_RATE } from "../audio_format";
import { Resampler } from "./resampler";

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}
declare const sampleRate: number;
declare function registerProcessor(name: string, processor: new () => AudioWorkletProcessor): void;

class PacketCutter extends AudioWorkletProcessor {
  private worker: MessagePort | null = null;
  private readonly packet = new Float32Array(PACKET_SAMPLES);
  private filled = 0;
  private readonly resampler = new Resampler(sampleRate, SAMPLE_RATE);

  constructor() {
    super();
    this.port.onmessage = ({ data }: MessageEvent<MessagePort>) => (this.worker = data);
  }

  process(inputs: Float32Array[][]): boolean {
    for (const sample of inputs[0]?.[0] ?? []) this.resampler.add(sample, this.collect);
    return true;
  }

  private readonly collect = (sample: number): void => {
    this.packet[this.filled++] = sample;
    if (this.filled < PACKET_SAMPLES) return;
    this.worker?.postMessage(this.packet);
    this.filled = 0;
  };
}

registerProcessor("packet-cutter", PacketCutter);
