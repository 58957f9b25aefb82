import { nowMs } from "../clock";
import { report } from "./report";

const INTERVAL_MS = 1000;

/** Reports a bit rate every second, until it is closed. */
export class TrafficMeter {
  private bytes = 0;
  private sinceMs = nowMs();
  private readonly timer = setInterval(() => {
    const now = nowMs();
    report({ type: "traffic", bitsPerSecond: (8000 * this.bytes) / (now - this.sinceMs) });
    this.bytes = 0;
    this.sinceMs = now;
  }, INTERVAL_MS);

  add(bytes: number): void {
    this.bytes += bytes;
  }

  close(): void {
    clearInterval(this.timer);
  }
}
