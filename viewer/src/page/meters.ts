import { nowMs } from "../clock";
import type { Frame } from "../frame";

export interface Readings {
  /** Of the performer who is drawn most often. */
  framesPerSecond: number;
  bitsPerSecond: number;
  /** The median time from a frame's arrival at its sender to its drawing here. Null in a clip. */
  delayMs: number | null;
}

/** Counts what is drawn between two readings. */
export class Meters {
  private readonly counts = new Map<number, number>();
  private delaysMs: number[] = [];
  private sinceMs = nowMs();

  onDrawn({ sender, arrivalMs }: Frame): void {
    this.counts.set(sender, (this.counts.get(sender) ?? 0) + 1);
    if (arrivalMs !== null) this.delaysMs.push(Math.max(0, nowMs() - arrivalMs));
  }

  read(bitsPerSecond: number): Readings {
    const readings = {
      framesPerSecond: (1000 * Math.max(0, ...this.counts.values())) / Math.max(1, nowMs() - this.sinceMs),
      bitsPerSecond,
      delayMs: this.delaysMs.sort((a, b) => a - b)[this.delaysMs.length >> 1] ?? null,
    };
    this.restart();
    return readings;
  }

  restart(): void {
    this.counts.clear();
    this.delaysMs = [];
    this.sinceMs = nowMs();
  }
}
