const WINDOW_MS = 2000;
/** Smaller changes are not worth the click that moving the sound makes. */
const TOLERANCE_MS = 40;
/** Sound waits no longer than this for a picture that lags. */
const MAX_PICTURE_LAG_MS = 1000;
const RESTART_MS = 500;

/** The least time from a track's timestamps to their arrival here, lately. */
export class Transit {
  /** Oldest first, and each slower than the one before. */
  private samples: { arrivalMs: number; transitMs: number }[] = [];
  private lastTimestampMs = -Infinity;

  observe(timestampMs: number, arrivalMs: number): void {
    if (timestampMs < this.lastTimestampMs - RESTART_MS) this.samples = [];
    this.lastTimestampMs = timestampMs;
    const transitMs = arrivalMs - timestampMs;
    this.samples = this.samples.filter(
      (sample) => sample.transitMs < transitMs && sample.arrivalMs > arrivalMs - WINDOW_MS,
    );
    this.samples.push({ arrivalMs, transitMs });
  }

  /** Null for a track that has gone quiet. */
  leastMs(nowMs: number): number | null {
    return this.samples.find((sample) => sample.arrivalMs > nowMs - WINDOW_MS)?.transitMs ?? null;
  }
}

/** Maps one sender's timestamps to this side's time, at the pace of the slower of its tracks. */
export class PlayoutClock {
  private readonly transits = { sound: new Transit(), picture: new Transit() };
  private offsetMs: number | null = null;

  observe(kind: "sound" | "picture", timestampUs: number, nowMs: number): void {
    this.transits[kind].observe(timestampUs / 1000, nowMs);
    const soundMs = this.transits.sound.leastMs(nowMs);
    if (soundMs === null) {
      this.offsetMs = null;
      return;
    }
    const lagMs = (this.transits.picture.leastMs(nowMs) ?? soundMs) - soundMs;
    const offsetMs = soundMs + Math.min(Math.max(lagMs, 0), MAX_PICTURE_LAG_MS);
    if (this.offsetMs === null || Math.abs(offsetMs - this.offsetMs) > TOLERANCE_MS) {
      this.offsetMs = offsetMs;
    }
  }

  /** By when both tracks should be here, but for jitter. Null for a sender without sound. */
  expectedMs(timestampUs: number): number | null {
    return this.offsetMs === null ? null : timestampUs / 1000 + this.offsetMs;
  }
}
