import type { Matrix } from "../frame";
import { BadInput } from "../wasm_module";
import type { ClipEntry, Message, Receiver, WalkedFrame } from "./receiver";

/** After a longer pause, as in a hidden tab, the walk goes on from where it was. */
const MOST_FRAMES_AT_ONCE = 60;

/** Turns the endless time of a walk through a motion graph into the times of its stored frames. */
export class GraphWalk {
  readonly clips: string[];
  readonly frameTimeUs: number;
  private walked: WalkedFrame | null = null;
  private count = 0;

  /** `frames` are the messages of the stored ones. Throws if the graph needs more. */
  constructor(
    private readonly receiver: Receiver,
    graph: Message,
    private readonly frames: ClipEntry[],
  ) {
    const { clips, frameTimeS, frameCount } = receiver.openGraph(graph, Math.floor(Math.random() * 2 ** 31));
    if (frames.length < frameCount) throw new BadInput("its motion graph lacks frames");
    this.clips = clips;
    this.frameTimeUs = 1e6 * frameTimeS;
  }

  /** The one that is playing. */
  get clip(): number {
    return this.walked?.clip ?? 0;
  }

  get placement(): Matrix | undefined {
    return this.walked?.placement;
  }

  /** Null lets it roam. */
  steer(clip: number | null): void {
    this.receiver.steerGraph(clip ?? -1);
  }

  /** Walks on to a time, never back, and gives the file's time to show. */
  storedTimeUs(timeUs: number): number {
    const position = timeUs / this.frameTimeUs;
    this.count = Math.max(this.count, Math.floor(position) + 1 - MOST_FRAMES_AT_ONCE);
    for (; this.count <= position; ++this.count) this.walked = this.receiver.walkGraph();
    const { frame = 0, endsStretch = true } = this.walked ?? {};
    // What is stored after the end of a stretch is not what follows it.
    const share = endsStretch ? 0 : Math.min(position % 1, 0.99);
    return (this.frames[frame]?.timestampUs ?? 0) + share * this.frameTimeUs;
  }
}
