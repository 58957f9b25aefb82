// What the master and the page say to each other. docs/protocol.md describes each field.

export interface Camera {
  name: string;
  device: string;
  state: "connected" | "silent" | "lost";
  is_calibrated: boolean;
  has_background: boolean;
  frames_per_second: number;
  is_synchronized: boolean;
  clock_doubt_ms: number | null;
  drift_ppm: number | null;
  skew_ms: number | null;
  dropped: number;
  unsent: number;
  exposure: "none" | "auto" | "locked";
  disk_minutes: number | null;
  recorded: number | null;
  position: [number, number] | null;
  direction: [number, number] | null;
  color: string;
  trouble: string;
}

/** A square of the floor, in metres, with +x to the right and +z downward. */
export interface Plan {
  left: number;
  top: number;
  size: number;
  shared_m2: number;
}

export interface Take {
  name: string;
  seconds: number;
  state: "recording" | "gathering" | "gathered";
  share: number;
  waiting_for: string[];
  note: string;
}

export interface Shoot {
  folder: string;
  is_live: boolean;
  viewer_link: string;
  /** With the token for sending, and any fingerprint. */
  node_link: string;
  cameras: Camera[];
  disk_minutes: number | null;
  plan: Plan | null;
  take: { name: string; seconds: number } | null;
  /** The newest first. */
  takes: Take[];
  task: { name: "stage" | "calibrate"; text: string; share: number | null } | null;
  outcome: { is_good: boolean; text: string } | null;
  warnings: string[];
}

export type Command =
  | { type: "capture_stage" }
  | { type: "calibrate"; from: string; afresh: boolean }
  | { type: "start_take"; name: string }
  | { type: "stop_take" }
  | { type: "lock_exposure"; camera: string; locked: boolean }
  | { type: "forget_camera"; camera: string }
  | { type: "give_up_camera"; take: string; camera: string };

export type Order = (command: Command) => void;

/** How long recording can go on, by the disk that fills first. A lost node's figure is stale. */
export function diskMinutes({ cameras, disk_minutes: master }: Shoot): number | null {
  const nodes = cameras.filter(({ state }) => state !== "lost").map((camera) => camera.disk_minutes);
  const known = [master, ...nodes].filter((minutes) => minutes !== null);
  return known.length === 0 ? null : Math.min(...known);
}

export const LOW_DISK_MINUTES = 10;
