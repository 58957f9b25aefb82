import type { ClipEntry } from "./receiver";

const PERFORMER_TRACK = 0;
const AUDIO_TRACK = 1;
const SKELETON_TRACK = 6;
const ASSET_TRACK = 7;
const MODEL_TRACK = 8;
const NAMED_ASSET_TRACK = 9;
const POSE_TRACK = 10;
const SPECTRAL_TRACK = 14;
const LIGHT_SPECTRAL_TRACK = 15;
export const GRAPH_TRACK = 20;
export const MATRIX_TRACK = 21;
/** Best first. */
const MESH_TRACKS = [2, 4, 3, 5];
const MESH_TRACKS_WITHOUT_H264 = [4, 5, 2, 3];
/** A track whose newest frame is this much older than another's has stopped. */
const STALE_US = 250_000;

/** A message's place in its track. */
export interface Cursor {
  track: ClipEntry[];
  index: number;
}

/** The last entry that is not after `timeUs`, or -1. */
export function indexAt(track: ClipEntry[], timeUs: number): number {
  let low = 0;
  let high = track.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((track[middle]?.timestampUs ?? Infinity) <= timeUs) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** What a clip holds of one sender. */
export class SenderIndex {
  private readonly tracks = new Map<number, ClipEntry[]>();
  /** For each key of a model or a named asset, all its messages. */
  private readonly wholes = new Map<ClipEntry, ClipEntry[]>();

  add(entry: ClipEntry): void {
    if (entry.track === MODEL_TRACK || entry.track === NAMED_ASSET_TRACK) {
      const key = entry.isKey ? entry : this.tracks.get(entry.track)?.at(-1);
      if (entry.isKey) this.wholes.set(entry, []);
      if (key) this.wholes.get(key)?.push(entry);
      if (!entry.isKey) return;
    }
    const number = entry.track === LIGHT_SPECTRAL_TRACK ? SPECTRAL_TRACK : entry.track;
    const track = this.tracks.get(number);
    if (track) track.push(entry);
    else this.tracks.set(number, [entry]);
  }

  get audio(): ClipEntry[] {
    return this.tracks.get(AUDIO_TRACK) ?? [];
  }

  get skeletons(): ClipEntry[] {
    return this.tracks.get(SKELETON_TRACK) ?? [];
  }

  get assetPieces(): ClipEntry[] {
    return this.tracks.get(ASSET_TRACK) ?? [];
  }

  /** Their keys. */
  get models(): ClipEntry[] {
    return this.tracks.get(MODEL_TRACK) ?? [];
  }

  /** Their first pieces. */
  get namedAssets(): ClipEntry[] {
    return this.tracks.get(NAMED_ASSET_TRACK) ?? [];
  }

  get poses(): ClipEntry[] {
    return this.tracks.get(POSE_TRACK) ?? [];
  }

  /** The frames of a deforming object, of whichever level they came. */
  get spectra(): ClipEntry[] {
    return this.tracks.get(SPECTRAL_TRACK) ?? [];
  }

  /** All the messages of the model or the named asset that begins here. */
  wholeOf(key: ClipEntry | undefined): ClipEntry[] {
    return (key && this.wholes.get(key)) ?? [];
  }

  /** Those of its meshes, poses and models, or else that of its skeletons. */
  frameTracks(hasH264 = true): ClipEntry[][] {
    const others = [POSE_TRACK, MODEL_TRACK, SPECTRAL_TRACK];
    const meshes = [...(hasH264 ? MESH_TRACKS : MESH_TRACKS_WITHOUT_H264), ...others]
      .map((number) => this.tracks.get(number))
      .filter((track) => track !== undefined);
    return meshes.length > 0 || this.skeletons.length === 0 ? meshes : [this.skeletons];
  }

  /** The `performer` message that holds at a time. */
  announcementAt(timeUs: number): ClipEntry | undefined {
    const track = this.tracks.get(PERFORMER_TRACK) ?? [];
    return track[Math.max(0, indexAt(track, timeUs))];
  }

  /**
   * The frame to show at a time, from the best track that runs then: the recording of a room changes
   * level as its link did. Null well before the sender's first frame, and well after its last.
   */
  frameAt(timeUs: number, hasH264: boolean): Cursor | null {
    // A single model stands for as long as anything plays.
    if (this.models.length === 1) return { track: this.models, index: 0 };
    const candidates = this.frameTracks(hasH264)
      .map((track) => {
        const index = Math.max(0, indexAt(track, timeUs));
        return { track, index, ageUs: timeUs - (track[index]?.timestampUs ?? 0) };
      })
      .filter(({ ageUs }) => ageUs > -STALE_US);
    const leastAgeUs = Math.min(...candidates.map(({ ageUs }) => Math.abs(ageUs)));
    const hasLeft = candidates.every(({ track, index }) => index === track.length - 1);
    if (hasLeft && leastAgeUs > 4 * STALE_US && this.models.length + this.spectra.length === 0) return null;
    // Meshes and poses take turns, so the newer of the two is the one to show.
    const begun = candidates.filter(({ ageUs }) => ageUs >= 0);
    const pose = begun.find(({ track }) => track === this.poses);
    if (pose && begun.every((other) => other === pose || other.ageUs > pose.ageUs)) return pose;
    return candidates.find(({ ageUs }) => ageUs <= leastAgeUs + STALE_US) ?? null;
  }
}

export function indexBySender(entries: ClipEntry[]): Map<number, SenderIndex> {
  const senders = new Map<number, SenderIndex>();
  for (const entry of entries) {
    if (entry.isLast || entry.track > LIGHT_SPECTRAL_TRACK) continue;
    const sender = senders.get(entry.sender) ?? new SenderIndex();
    sender.add(entry);
    senders.set(entry.sender, sender);
  }
  return senders;
}
