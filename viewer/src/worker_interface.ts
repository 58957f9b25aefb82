// All that the page and its worker say to each other.

import type { Cage, CageEdit } from "./cage";
import type { Frame, Matrix, OrbitView, Vector } from "./frame";
import type { Cell, Comparison, MatchMatrix } from "./matches";
import type { Model } from "./model";

/** How much of a performer comes, in the order of `StreamLevel`. */
export const MODES = ["full", "light", "poses"] as const;
export type Mode = (typeof MODES)[number];

export interface Admission {
  url: string;
  token: string;
  name: string;
}

export type Link =
  | { state: "connecting" }
  | { state: "open"; maySend: boolean; hasRecording: boolean; adapts: boolean }
  | { state: "lost"; isBusy: boolean }
  | { state: "refused"; code: string; message: string };

export interface Person {
  sender: number;
  name: string;
  floorFromWorld: Matrix | null;
  /** The name of the character that its skeletons wear, or "". */
  avatar: string;
  /** On the shared floor. Null for a speaker, who sends neither meshes nor an avatar. */
  place: Vector | null;
}

export interface Clip {
  /** From its first frame to its last: 0 for a single frame, and infinite for a motion graph. */
  durationUs: number;
  hasAudio: boolean;
  /** The names of those that its motion graph joins. */
  graphClips?: string[] | undefined;
  matrix?: MatchMatrix | undefined;
}

export type Transport =
  | { type: "play"; isPlaying: boolean }
  | { type: "seek"; timeUs: number }
  | { type: "step"; frames: number }
  | { type: "speed"; factor: number }
  | { type: "loop"; isOn: boolean };

export type Command =
  | Transport
  | { type: "start"; wasm: Uint8Array<ArrayBuffer> }
  | { type: "join"; admission: Admission }
  | { type: "open"; file: Blob }
  | { type: "leave" }
  /** To a clip of the motion graph. Null lets it roam. */
  | { type: "steer"; clip: number | null }
  /** Null brings the performers back. */
  | { type: "compare"; cell: Cell | null }
  /** Null lets the link decide. */
  | { type: "pin"; mode: Mode | null }
  /** The page has taken this sender's frame, and has room for the next. `distance` is in its diagonals. */
  | { type: "taken"; sender: number; distance: number }
  /** `editor` is this page's own number. */
  | { type: "edit"; sender: number; editor: number; edit: CageEdit }
  /** How long the loudspeaker takes to sound a sample. Null turns the sound off. */
  | { type: "listen"; latencyMs: number | null }
  /** The port delivers the microphone's samples, a packet's worth at a time. */
  | { type: "speak"; admission: Admission; port: MessagePort }
  | { type: "hush" }
  /** `box` has the lowest corner, and then the highest. */
  | { type: "orbit"; box: number[]; yawDeg: number; pitchDeg: number; width: number; height: number };

export type Report =
  /** What follows is of another room or clip. */
  | { type: "reset" }
  | { type: "link"; link: Link }
  | { type: "roster"; viewers: number; names: string[] }
  | { type: "people"; people: Person[] }
  | { type: "frame"; frame: Frame }
  /** A GLB, or null for one that is no longer needed. */
  | { type: "character"; name: string; bytes: Uint8Array<ArrayBuffer> | null }
  | { type: "character-model"; name: string; model: Model }
  | { type: "cage"; sender: number; cage: Cage }
  /** A performer of a clip is not on stage at this time. */
  | { type: "offstage"; sender: number }
  | { type: "clip"; clip: Clip }
  | { type: "position"; timeUs: number; isPlaying: boolean; graphClip?: number | undefined }
  | { type: "compared"; comparison: Comparison | null }
  | { type: "traffic"; bitsPerSecond: number }
  | { type: "sound"; sender: number; samples: Float32Array<ArrayBuffer>; atMs: number }
  /** Sound that has been reported, but has not played yet, no longer applies. */
  | { type: "silence" }
  | { type: "microphone-failed"; message: string }
  | { type: "orbit"; view: OrbitView | null }
  /** Something is wrong, but the show goes on. A newer notice replaces one of the same topic. */
  | { type: "notice"; topic: string; text: string }
  | { type: "unreadable"; message: string }
  | { type: "broken"; message: string };
