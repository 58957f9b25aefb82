/** `<telemesh-player>`. It fires `load` when a clip is open, and an `ErrorEvent` named `error`. */
export interface TelemeshPlayer extends HTMLElement {
  /** In seconds. */
  currentTime: number;
  /** In seconds. It is infinite for a motion graph, and NaN without a clip. */
  readonly duration: number;
  readonly paused: boolean;
  /** The names of a motion graph's clips. */
  readonly clips: string[];
  play(): void;
  pause(): void;
  /** To one of `clips`. Null lets the graph roam. */
  steer(clip: string | null): void;
}

declare global {
  interface HTMLElementTagNameMap {
    "telemesh-player": TelemeshPlayer;
  }
}
