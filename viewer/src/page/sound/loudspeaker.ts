import { SAMPLE_RATE } from "../../audio_format";

/** A packet this close to the end of the one before is joined to it, so that no seam is heard. */
const JOIN_S = 0.03;

export function canPlaySound(): boolean {
  return "AudioDecoder" in window;
}

/** Plays each sender's samples so that they are heard at the time given with them. */
export class Loudspeaker {
  /** Packets that were scheduled, those that came too late for that, and the loudest sample. */
  played = { packets: 0, late: 0, peak: 0 };
  private context: AudioContext | null = null;
  private output: GainNode | null = null;
  /** For each sender that is sounding, where its last packet ends, in samples of the context. */
  private readonly ends = new Map<number, number>();

  get latencyMs(): number {
    // Safari before 18.4 has no outputLatency.
    const { baseLatency = 0, outputLatency = 0 }: Partial<AudioContext> = this.context ?? {};
    return 1000 * (baseLatency + outputLatency);
  }

  async turnOn(): Promise<void> {
    this.context ??= new AudioContext({ sampleRate: SAMPLE_RATE });
    await this.context.resume();
  }

  turnOff(): void {
    this.silence();
    void this.context?.suspend();
  }

  /** Drops what has not been heard yet. */
  silence(): void {
    this.output?.disconnect();
    this.output = null;
    this.ends.clear();
  }

  /** `atMs` is as `nowMs` counts. */
  play(sender: number, samples: Float32Array<ArrayBuffer>, atMs: number): void {
    const { context } = this;
    if (context?.state !== "running" || samples.length === 0) return;
    const { contextTime = 0, performanceTime = 0 } = context.getOutputTimestamp();
    // A context that has only just started does not know yet when its output is heard.
    if (performanceTime === 0) return;
    const aheadS = (atMs - performance.timeOrigin - performanceTime) / 1000;
    const wanted = Math.round((contextTime + aheadS) * SAMPLE_RATE);
    const end = this.ends.get(sender) ?? -Infinity;
    const start = Math.abs(wanted - end) < JOIN_S * SAMPLE_RATE ? end : wanted;
    const { packets, late, peak } = this.played;
    if (start < context.currentTime * SAMPLE_RATE) {
      this.ends.delete(sender);
      this.played = { packets, late: late + 1, peak };
      return;
    }
    this.ends.set(sender, start + samples.length);
    this.played = {
      packets: packets + 1,
      late,
      peak: samples.reduce((a, b) => Math.max(a, Math.abs(b)), peak),
    };

    if (!this.output) {
      this.output = new GainNode(context);
      this.output.connect(context.destination);
    }
    const buffer = new AudioBuffer({ length: samples.length, sampleRate: SAMPLE_RATE });
    buffer.copyToChannel(samples, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.output);
    source.start(start / SAMPLE_RATE);
  }
}
