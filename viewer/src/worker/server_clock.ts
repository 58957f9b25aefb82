import { nowMs } from "../clock";

const SAMPLES_KEPT = 16;

/** The server's clock, by the recent ping that came back soonest (Cristian 1989). */
export class ServerClock {
  private samples: { roundTripMs: number; aheadMs: number }[] = [];
  private aheadMs: number | null = null;

  onPong(sentMs: number, serverUs: number): void {
    const roundTripMs = nowMs() - sentMs;
    const sample = { roundTripMs, aheadMs: serverUs / 1000 - (sentMs + roundTripMs / 2) };
    this.samples = [sample, ...this.samples].slice(0, SAMPLES_KEPT);
    this.aheadMs = this.samples.reduce((a, b) => (b.roundTripMs < a.roundTripMs ? b : a)).aheadMs;
  }

  /** Null before the first pong. */
  localMs(serverUs: number): number | null {
    return this.aheadMs === null ? null : serverUs / 1000 - this.aheadMs;
  }

  serverUs(localMs: number): number {
    return Math.round((localMs + (this.aheadMs ?? 0)) * 1000);
  }
}
