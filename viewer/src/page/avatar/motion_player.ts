import { errorText } from "../../error_text";
import { NO_SHAPE } from "../../frame";
import { Playhead } from "../../playhead";
import type { Report, Transport } from "../../worker_interface";
import { readGltfScene } from "./gltf_scene";
import type { Puppeteer } from "./puppeteer";
import type { Wardrobe } from "./wardrobe";

const SENDER = 0;
/** No hash is as short. */
const CHARACTER = "dropped";

export const isMotion = ({ name }: File) => /\.bvh$/i.test(name);
export const isCharacter = ({ name }: File) => /\.(glb|gltf)$/i.test(name);

/** The avatar player of Ahmad 2014: a BVH on a character. It reports as the worker does of a clip. */
export class MotionPlayer {
  private readonly names = { character: "", motion: "" };
  private puppeteer: Puppeteer | null = null;
  private playhead: Playhead | null = null;
  private frameTimeUs = 0;
  /** The character that the motion is on. */
  private wornId: number | null = null;
  private isClosed = false;
  private opening = Promise.resolve();
  private request = 0;
  /** They outlast a motion. */
  private readonly settings = new Map<string, Transport>();

  constructor(
    private readonly wardrobe: Wardrobe,
    private readonly report: (report: Report) => void,
  ) {}

  get title(): string {
    return [this.names.motion, this.names.character].filter((name) => name !== "").join(" on ");
  }

  /** Takes a character, a motion or both. What cannot be read is reported, and the earlier one stays. */
  open(files: File[]): Promise<void> {
    this.opening = this.opening.then(() => this.load(files));
    return this.opening;
  }

  control(command: Transport): void {
    if (command.type === "loop" || command.type === "speed") this.settings.set(command.type, command);
    const step = this.frameTimeUs;
    this.playhead?.obey(command, (timeUs, frames) => (Math.round(timeUs / step) + frames) * step);
    this.show();
  }

  close(): void {
    this.isClosed = true;
    cancelAnimationFrame(this.request);
  }

  private async load(files: File[]): Promise<void> {
    const problems: string[] = [];
    const attempt = async (name: string, work: () => Promise<void> | void) => {
      try {
        if (!this.isClosed) await work();
      } catch (error) {
        problems.push(`${name}: ${errorText(error).replace(/\.$/, "")}.`);
      }
    };
    await attempt("The player", async () => void (this.puppeteer = await this.wardrobe.puppeteer()));
    const character = files.find(isCharacter);
    const motion = files.find(isMotion);
    if (character) await attempt(character.name, () => this.openCharacter(character, files));
    if (motion) await attempt(motion.name, () => this.openMotion(motion));
    await attempt(this.title, () => this.retarget());
    if (!this.isClosed) this.announce(problems.join(" "));
  }

  private async openCharacter(file: File, others: File[]): Promise<void> {
    const bytes = await file.arrayBuffer();
    if (this.isClosed) return;
    await this.wardrobe.add(CHARACTER, readGltfScene(bytes, others));
    this.names.character = file.name;
    this.wornId = null;
  }

  private async openMotion(file: File): Promise<void> {
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (this.isClosed || !this.puppeteer) return;
    const { durationS, frameTimeS } = this.puppeteer.openMotion(bytes);
    this.names.motion = file.name;
    this.wornId = null;
    this.frameTimeUs = 1e6 * frameTimeS;
    this.playhead = new Playhead(0, Math.round(1e6 * durationS));
    for (const setting of this.settings.values()) this.playhead.obey(setting, (timeUs) => timeUs);
  }

  private retarget(): void {
    const character = this.wardrobe.get(CHARACTER);
    if (!character || !this.playhead || this.wornId === character.id) return;
    this.puppeteer?.putMotionOn(character.id);
    this.wornId = character.id;
  }

  private announce(problem: string): void {
    if (this.title === "") {
      this.report({ type: "unreadable", message: problem });
      return;
    }
    const person = { sender: SENDER, name: "", floorFromWorld: null, avatar: CHARACTER };
    this.report({ type: "people", people: [{ ...person, place: [0, 0, 0] }] });
    this.report({ type: "clip", clip: { durationUs: this.playhead?.endUs ?? 0, hasAudio: false } });
    const text = problem || (this.playhead ? "" : "Drop a .bvh file here to make the character move.");
    if (text !== "") this.report({ type: "notice", topic: "player", text });
    this.show();
  }

  private show(): void {
    cancelAnimationFrame(this.request);
    const { playhead, puppeteer } = this;
    const character = this.wardrobe.get(CHARACTER);
    playhead?.wrap();
    const position = playhead?.position() ?? { timeUs: 0, isPlaying: false };
    const { timeUs } = position;
    const posture = playhead
      ? puppeteer?.poseInMotion(this.wornId, timeUs / 1e6)
      : character && puppeteer?.poseAtRest(character.id);
    if (!posture) return;
    const number = playhead ? Math.floor((timeUs + 1) / this.frameTimeUs) : 0;
    const figures = [{ person: 0, confidence: [], ...posture }];
    const bare = { arrivalMs: null, shape: NO_SHAPE, mosaic: null, picture: null };
    const frame = { sender: SENDER, track: "motion", number, timestampUs: timeUs, figures, ...bare };
    this.report({ type: "frame", frame });
    this.report({ type: "position", ...position });
    if (position.isPlaying) this.request = requestAnimationFrame(() => this.show());
  }
}
