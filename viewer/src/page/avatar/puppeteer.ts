import type { Matrix, Posture } from "../../frame";
import { type Bytes, type Span, type Spanned, WasmModule } from "../../wasm_module";

/** A character at rest, laid out as `open_character` takes it. */
export interface Rig {
  names: string[];
  joints: Float32Array<ArrayBuffer>;
  vertices: Float32Array<ArrayBuffer>;
}

export interface MotionFacts {
  durationS: number;
  frameTimeS: number;
}

/** The page's own instance of the receiver: it retargets, and holds the characters and one motion. */
export class Puppeteer extends WasmModule<
  | "open_character"
  | "close_character"
  | "pose_at_rest"
  | "pose_as_body"
  | "open_motion"
  | "put_motion_on"
  | "pose_in_motion"
> {
  /** `weights` are the vertices' own, without the stray ones. */
  openCharacter({ names, joints, vertices }: Rig): { id: number; weights: Float32Array } {
    const text = new TextEncoder().encode(names.map((name) => name.replaceAll("\0", "")).join("\0"));
    const inputs = [text, new Uint8Array(joints.buffer), new Uint8Array(vertices.buffer)];
    const { id, weights } = this.call("open_character", [], inputs) as { id: number; weights: Span };
    return { id, weights: this.floats(weights) };
  }

  closeCharacter(id: number): void {
    this.call("close_character", [id]);
  }

  poseAtRest(id: number): Posture {
    return this.posture(this.call("pose_at_rest", [id]));
  }

  poseAsBody(id: number, floorFromWorld: Matrix, body: number[]): Posture {
    const numbers = new Uint8Array(new Float32Array([...floorFromWorld, ...body]).buffer);
    return this.posture(this.call("pose_as_body", [id], [numbers]));
  }

  /** After an error the earlier motion stays. */
  openMotion(bvh: Bytes): MotionFacts {
    return this.call("open_motion", [], [bvh]) as MotionFacts;
  }

  putMotionOn(id: number): void {
    this.call("put_motion_on", [id]);
  }

  /** With no pose, and the motion's own bones, unless it is on the character `id`. */
  poseInMotion(id: number | null, timeS: number): Posture {
    return this.posture(this.call("pose_in_motion", [id ?? 0, timeS]));
  }

  private floats(span: Span): Float32Array {
    return new Float32Array(this.copy(span).buffer);
  }

  private posture(answer: unknown): Posture {
    const { pose, boneEnds } = answer as Spanned<Posture>;
    return { pose: this.floats(pose), boneEnds: this.floats(boneEnds) };
  }
}
