import type { ClipEntry } from "./receiver";

const PERFORMER_TRACK = 0;
const AUDIO_TRACK = 1;
const SKELETON_TRACK = 6;
const ASSET_TRACK = 7;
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

  add(entry: ClipEntry): void {
    const track = this.tracks.get(entry.track);
    if (track) track.push(entry);
    else this.tracks.set(entry.track, [entry]);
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

  /** Those of its meshes, or else that of its skeletons. */
  frameTracks(hasH264 = true): ClipEntry[][] {
    const meshes = (hasH264 ? MESH_TRACKS : MESH_TRACKS_WITHOUT_H264)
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
    const candidates = this.frameTracks(hasH264)
      .map((track) => {
        const index = Math.max(0, indexAt(track, timeUs));
        return { track, index, ageUs: timeUs - (track[index]?.timestampUs ?? 0) };
      })
      .filter(({ ageUs }) => ageUs > -STALE_US);
    const leastAgeUs = Math.min(...candidates.map(({ ageUs }) => Math.abs(ageUs)));
    const hasLeft = candidates.every(({ track, index }) => index === track.length - 1);
    if (hasLeft && leastAgeUs > 4 * STALE_US) return null;
    return candidates.find(({ ageUs }) => ageUs <= leastAgeUs + STALE_US) ?? null;
  }
}

export function indexBySender(entries: ClipEntry[]): Map<number, SenderIndex> {
  const known = [PERFORMER_TRACK, AUDIO_TRACK, SKELETON_TRACK, ASSET_TRACK, ...MESH_TRACKS];
  const senders = new Map<number, SenderIndex>();
  for (const entry of entries) {
    if (entry.isLast || !known.includes(entry.track)) continue;
    const sender = senders.get(entry.sender) ?? new SenderIndex();
    sender.add(entry);
    senders.set(entry.sender, sender);
  }
  return senders;
}
