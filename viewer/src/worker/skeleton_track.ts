import { errorText } from "../error_text";
import { type Figure, NO_SHAPE } from "../frame";
import { layersOf, type PosedFigure } from "../model";
import type { FrameHost } from "./frame_decoder";
import type { Message } from "./receiver";
import { report } from "./report";

/** A skeleton that is older than this does not belong to a mesh. */
const STALE_US = 100_000;
/** No group is longer. */
const MOST_IN_GROUP = 256;

/** What it takes to show a time: from the key before it, up to the first message after it. */
export function stretchAround<Item extends { isKey: boolean }>(track: Item[], index: number): Item[] {
  let first = Math.max(0, index);
  while (first > 0 && index - first < MOST_IN_GROUP && !track[first]?.isKey) --first;
  return track.slice(first, Math.max(0, index) + 2);
}

/**
 * One sender's people at any time, from its skeletons or its poses. The page gets the frames of an
 * avatar, or of posed meshes, as fast as it takes them.
 */
export class SkeletonTrack {
  private isPageReady = true;
  private shown = "";
  private posed: PosedFigure[] = [];

  /** `messagesAround` gives the `stretchAround` a time. */
  constructor(
    private readonly host: FrameHost,
    private readonly messagesAround: (timeUs: number) => Message[],
  ) {}

  /** Those of a mesh that was taken at this time. */
  figuresAt(timeUs: number): Figure[] {
    const messages = this.messagesAround(timeUs);
    const isFresh = messages.some(({ timestampUs }) => Math.abs(timestampUs - timeUs) < STALE_US);
    return isFresh ? this.decode(messages, timeUs) : [];
  }

  /** Gives the page the frame of a time. False if it is busy, and must be asked again. */
  show(timeUs: number): boolean {
    if (!this.isPageReady) return false;
    const messages = this.messagesAround(timeUs);
    const [first] = messages;
    const last = messages.at(-1);
    if (!first || !last) return true;
    const timestampUs = Math.round(Math.min(Math.max(timeUs, first.timestampUs), last.timestampUs));
    const message = messages.findLast((earlier) => earlier.timestampUs <= timestampUs) ?? first;
    const { sender, track, number } = message;
    if (this.shown === `${number} ${timestampUs}`) return true;
    this.shown = `${number} ${timestampUs}`;
    this.isPageReady = false;
    const figures = this.decode(messages, timestampUs);
    const arrivalMs = this.host.arrivalMs(message);
    if (track === "pose") this.pose(sender, messages, timestampUs);
    const { placement } = this.host;
    const rest = { shape: NO_SHAPE, mosaic: null, picture: null, posed: this.posed, placement };
    report({ type: "frame", frame: { sender, track, number, timestampUs, arrivalMs, figures, ...rest } });
    return true;
  }

  onTaken(): void {
    this.isPageReady = true;
  }

  /** The page no longer shows the last frame. */
  forget(): void {
    this.shown = "";
  }

  /** After damage, the last good pose stays. */
  private pose(sender: number, messages: Message[], timeUs: number): void {
    try {
      this.posed = this.host.receiver.showPoses(sender, timeUs, messages, this.posed.flatMap(layersOf));
    } catch (error) {
      this.host.onDamage(errorText(error));
    }
  }

  private decode(messages: Message[], timeUs: number): Figure[] {
    try {
      return this.host.receiver.figuresAt(timeUs, messages);
    } catch (error) {
      this.host.onDamage(errorText(error));
      return [];
    }
  }
}
