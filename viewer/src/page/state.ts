import type { Comparison } from "../matches";
import type { Clip, Link, Mode, Person } from "../worker_interface";
import type { RoomAddress } from "./address";
import type { EditingState } from "./editing/editing";
import type { Look } from "./scene/look";

/** What is known of the room or the clip on show. */
export interface SourceState {
  link: Link | null;
  viewers: number;
  viewerNames: string[];
  people: Person[];
  clip: Clip | null;
  timeUs: number;
  isPlaying: boolean;
  isLooping: boolean;
  speed: number;
  /** Of a motion graph: the clip that plays, and the one that was chosen. */
  graphClip: number | null;
  steeredClip: number | null;
  /** While two frames of the matrix are on stage. */
  comparison: Comparison | null;
  /** Why the clip cannot be played. */
  unreadable: string | null;
  /** Whether anyone is drawn. */
  hasPicture: boolean;
  /** Whether anyone who was drawn had a skeleton. */
  hasSkeletons: boolean;
  /** The most that any performer has. */
  cameraCount: number;
  /** The least that any captured performer is drawn from. Null if there is none. */
  mode: Mode | null;
  microphone: "off" | "starting" | "on";
  /** Null unless there is a cage that this page may edit. */
  editing: EditingState | null;
}

/** All that the controls show. */
export interface State extends SourceState {
  /** The page's room. It stays while a clip plays, so that there is a way back. */
  room: RoomAddress | null;
  source: { kind: "none" } | { kind: "room" | "clip"; name: string };
  hasToken: boolean;
  ownName: string;
  look: Look;
  /** Null lets the link decide. */
  pinnedMode: Mode | null;
  showsSkeletons: boolean;
  isListening: boolean;
  isFetchingRecording: boolean;
  /** Why the viewer cannot work at all. */
  broken: string | null;
}

export const NO_SOURCE: SourceState = {
  link: null,
  viewers: 0,
  viewerNames: [],
  people: [],
  clip: null,
  timeUs: 0,
  isPlaying: false,
  isLooping: true,
  speed: 1,
  graphClip: null,
  steeredClip: null,
  comparison: null,
  unreadable: null,
  hasPicture: false,
  hasSkeletons: false,
  cameraCount: 0,
  mode: null,
  microphone: "off",
  editing: null,
};

export const FIRST_STATE: State = {
  ...NO_SOURCE,
  room: null,
  source: { kind: "none" },
  hasToken: false,
  ownName: "",
  look: { style: "textured", camera: null },
  pinnedMode: null,
  showsSkeletons: false,
  isListening: false,
  isFetchingRecording: false,
  broken: null,
};
