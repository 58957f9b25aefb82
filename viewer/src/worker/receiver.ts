import type { Figure, Matrix, Mosaic, OrbitView, Shape, Vector } from "../frame";
import type { Cell, Comparison, MatchMatrix } from "../matches";
import type { Model, PosedFigure, StoredMesh } from "../model";
import { type Bytes, type Span, type Spanned, WasmModule } from "../wasm_module";
import { type FindAsset, type ModelAnswer, modelOf, type PosedAnswer, posedFigureOf } from "./model_answers";

export type { Bytes };

export interface Message {
  bytes: Bytes;
  track: string;
  isKey: boolean;
  isLast: boolean;
  sender: number;
  number: number;
  timestampUs: number;
  arrivalUs: number;
  /** Of an audio message. */
  packet?: Bytes;
  performer?: { name: string; floorFromWorld: Matrix; avatar: string; avatarModel: string };
  color?: { codec: "none" | "h264" | "jpeg"; bytes: Bytes };
  mosaic?: Mosaic;
  /** `assets` are all that it names, and `body` those without which there is nothing to draw. */
  model?: { isContinued: boolean; checksum: number; body: string[]; assets: string[] };
  /** The name of the named asset that this is a piece of. */
  asset?: string;
}

export interface NamedAsset {
  name: string;
  bytes: Bytes;
  /** If not, it is a stored mesh. */
  wasWanted: boolean;
}

export interface Orders {
  /** What to say on the main line, and on that of poses. */
  texts: [object[], object[]];
  reopensMain: boolean;
}

/** Where a message lies in a clip. */
export interface ClipEntry {
  offset: number;
  size: number;
  track: number;
  isKey: boolean;
  isLast: boolean;
  sender: number;
  timestampUs: number;
}

export interface AssetNews {
  sendersToAsk: number[];
  arrived?: { name: string; bytes: Bytes };
  forgotten: string[];
  problem: string;
}

/** The named assets of a deforming object, the most useful first, and those that the receiver waits for. */
export interface SpectralAssets {
  assets: string[];
  lacked: string[];
}

export interface SpectralPicture extends Pick<Message, "track" | "number" | "timestampUs" | "arrivalUs"> {
  model: Model;
  /** Whether a later time would look otherwise. */
  isMoving: boolean;
  vertices: number;
  allVertices: number;
}

export interface RestCage {
  points: Vector[];
  triangles: Vector[];
}

export interface CageState {
  /** Of the asset that is the cage at rest. */
  name: string;
  moved: [point: number, position: Vector][];
  holders: [point: number, editor: number][];
  undoers: number[];
}

export interface WalkedFrame {
  frame: number;
  clip: number;
  endsStretch: boolean;
  placement: Matrix;
}

interface GraphFacts {
  frameTimeS: number;
  frameCount: number;
  clips: string[];
}

type SpannedMessage = Omit<Message, "bytes" | "packet" | "color"> & {
  payload: Span;
  color?: Spanned<NonNullable<Message["color"]>>;
};

type AssetMark = "want_asset" | "forget_asset" | "prune_asset";

type Call =
  | AssetMark
  | "read_message"
  | "decode_shape"
  | "decode_model"
  | "decode_character"
  | "join_asset"
  | "add_stored_mesh"
  | "show_poses"
  | "take_pruned"
  | "forget_poses"
  | "add_spectral"
  | "add_spectral_asset"
  | "spectral_time"
  | "show_spectral"
  | "note_frame_rate"
  | "forget_spectral"
  | "read_cage"
  | "read_cage_state"
  | "open_graph"
  | "steer_graph"
  | "walk_graph"
  | "open_matrix"
  | "compare_frames"
  | "start_reception"
  | "set_line"
  | "receive"
  | "take_orders"
  | "pin_level"
  | "take_jpeg"
  | "shows_poses"
  | "forget_sender"
  | "figures_at"
  | "collect_asset"
  | "lose_assets"
  | "open_clip"
  | "place_performer"
  | "orbit_view"
  | "write_performer"
  | "write_audio";

const ENTRY_FIELDS = 6;
const KEY_FLAG = 1;
const LAST_FLAG = 2;

function joined(parts: Bytes[]): Bytes {
  const whole = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

const inRow = (messages: Message[]) => joined(messages.map(({ bytes }) => bytes));

const bytesOfName = (name: string) => Uint8Array.from(name.match(/../g) ?? [], (pair) => parseInt(pair, 16));

/** The worker's instance of the receiver. Results are copies. */
export class Receiver extends WasmModule<Call> {
  /** The instance in which the reception was started. */
  private receiving: object | null = null;
  private readonly copier = (span: Span) => this.copy(span);

  readMessage(bytes: Bytes): Message {
    return this.lend([bytes], (spans) => {
      const { payload, color, ...fields } = this.parse(this.exports.read_message(...spans)) as SpannedMessage;
      const message: Message = { ...fields, bytes };
      if (fields.track === "audio") message.packet = this.copy(payload);
      if (color) message.color = { codec: color.codec, bytes: this.copy(color.bytes) };
      return message;
    });
  }

  decodeShape(key: Bytes, message: Bytes): Shape {
    return this.lend([key, message], (spans) => {
      const shape = this.parse(this.exports.decode_shape(...spans)) as Spanned<Shape>;
      return {
        ...shape,
        positions: new Float32Array(this.copy(shape.positions).buffer),
        normals: new Float32Array(this.copy(shape.normals).buffer),
        indices: new Uint32Array(this.copy(shape.indices).buffer),
        weights: this.copy(shape.weights),
        fill: new Float32Array(this.copy(shape.fill).buffer),
      };
    });
  }

  /** `messages` run from a key to the first that is after the time. */
  figuresAt(timeUs: number, messages: Message[]): Figure[] {
    return (this.call("figures_at", [timeUs], [inRow(messages)]) as { figures: Figure[] }).figures;
  }

  /** From all the messages of a frame. */
  decodeModel(messages: Message[], find: FindAsset): Model {
    // `find` may call the module, which would spoil the answer.
    const assets = new Map(messages[0]?.model?.assets.map((name) => [name, find(name)]));
    const body = joined((messages[0]?.model?.body ?? []).map((name) => assets.get(name) ?? new Uint8Array()));
    const answer = this.call("decode_model", [], [inRow(messages), body]) as ModelAnswer;
    return modelOf(answer, this.copier, (name) => assets.get(name) ?? null);
  }

  decodeCharacter(bytes: Bytes): Model {
    return modelOf(this.call("decode_character", [], [bytes]) as ModelAnswer, this.copier, () => null);
  }

  /** From its pieces in a file. */
  joinAsset(pieces: Message[]): Bytes {
    return this.copy((this.call("join_asset", [], [inRow(pieces)]) as { bytes: Span }).bytes);
  }

  addStoredMesh(sender: number, name: string, bytes: Bytes): void {
    this.call("add_stored_mesh", [sender], [bytesOfName(name), bytes]);
  }

  /** `messages` are as for `figuresAt`. What is in `known` is not copied again. */
  showPoses(sender: number, timeUs: number, messages: Message[], known: StoredMesh[]): PosedFigure[] {
    const { posed } = this.call("show_poses", [sender, timeUs], [inRow(messages)]) as {
      posed: PosedAnswer[];
    };
    return posed.map((figure) => posedFigureOf(figure, this.copier, known));
  }

  /** The names of the stored meshes that were dropped since the last call. */
  takePruned(sender: number): string[] {
    return (this.call("take_pruned", [sender]) as { names: string[] }).names;
  }

  forgetPoses(sender: number): void {
    this.call("forget_poses", [sender]);
  }

  addSpectral({ sender, bytes }: Message, nowMs: number): SpectralAssets {
    return this.call("add_spectral", [sender, nowMs], [bytes]) as SpectralAssets;
  }

  addSpectralAsset(sender: number, name: string, bytes: Bytes): SpectralAssets {
    return this.call("add_spectral_asset", [sender], [bytesOfName(name), bytes]) as SpectralAssets;
  }

  /** The sender's time to show now, in a room. */
  spectralTimeUs(sender: number, nowMs: number): number {
    return (this.call("spectral_time", [sender, nowMs]) as { timeUs: number }).timeUs;
  }

  /** Without a `distance` it has all its vertices. `find` must not call the module. */
  showSpectral(
    sender: number,
    timeUs: number,
    distance: number | null,
    find: FindAsset,
  ): SpectralPicture | null {
    type Answer = Omit<SpectralPicture, "model"> & { model?: ModelAnswer };
    const { model, ...rest } = this.call("show_spectral", [sender, timeUs, distance ?? -1]) as Answer;
    return model ? { ...rest, model: modelOf(model, this.copier, find) } : null;
  }

  noteFrameRate(framesPerSecond: number): void {
    this.call("note_frame_rate", [framesPerSecond]);
  }

  forgetSpectral(sender: number): void {
    this.call("forget_spectral", [sender]);
  }

  readCage(bytes: Bytes): RestCage {
    return this.call("read_cage", [], [bytes]) as RestCage;
  }

  readCageState({ bytes }: Message): CageState {
    return this.call("read_cage_state", [], [bytes]) as CageState;
  }

  openGraph({ bytes }: Message, seed: number): GraphFacts {
    return this.call("open_graph", [seed], [bytes]) as GraphFacts;
  }

  steerGraph(clip: number): void {
    this.call("steer_graph", [clip]);
  }

  walkGraph(): WalkedFrame {
    return this.call("walk_graph", []) as WalkedFrame;
  }

  openMatrix({ bytes }: Message): MatchMatrix {
    const matrix = this.call("open_matrix", [], [bytes]) as Spanned<MatchMatrix>;
    return { ...matrix, colors: this.copy(matrix.colors) };
  }

  compareFrames(cell: Cell): Comparison {
    return { ...(this.call("compare_frames", cell) as Omit<Comparison, "cell">), cell };
  }

  startReception(): void {
    this.call("start_reception", []);
    this.receiving = this.exports;
  }

  /** False once the module has been started anew. */
  get hasReception(): boolean {
    return this.receiving === this.exports;
  }

  setLine(line: number, isOpen: boolean, nowMs: number): void {
    this.call("set_line", [line, Number(isOpen), nowMs]);
  }

  /** Takes each message of either line, after `readMessage` has checked it. */
  receive(line: number, nowMs: number, message: Bytes): { problem: string; arrived?: NamedAsset } {
    const news = this.call("receive", [line, nowMs], [message]);
    const { problem, arrived } = news as { problem: string; arrived?: Spanned<NamedAsset> };
    return arrived ? { problem, arrived: { ...arrived, bytes: this.copy(arrived.bytes) } } : { problem };
  }

  takeOrders(nowMs: number): Orders {
    return this.call("take_orders", [nowMs]) as Orders;
  }

  /** -1 lets the link decide. */
  pinLevel(level: number): void {
    this.call("pin_level", [level]);
  }

  takeJpeg(): void {
    this.call("take_jpeg", []);
  }

  showsPoses(sender: number): boolean {
    return (this.call("shows_poses", [sender]) as { showsPoses: boolean }).showsPoses;
  }

  markAsset(mark: AssetMark, sender: number, name: string): void {
    this.call(mark, [sender], [bytesOfName(name)]);
  }

  /** With its stored meshes. */
  forgetSender(sender: number): void {
    this.call("forget_sender", [sender]);
    this.forgetPoses(sender);
  }

  collectAsset(message: Bytes): AssetNews {
    const { arrived, ...news } = this.call("collect_asset", [], [message]) as Omit<AssetNews, "arrived"> & {
      arrived?: { name: string; bytes: Span };
    };
    return arrived ? { ...news, arrived: { name: arrived.name, bytes: this.copy(arrived.bytes) } } : news;
  }

  /** What was asked for will not come. With `forgetsAll`, the page has dropped what did. */
  loseAssets(forgetsAll: boolean): void {
    this.call("lose_assets", [Number(forgetsAll)]);
  }

  /** `problem` is empty for a whole file. */
  openClip(
    size: number,
    read: (offset: number, size: number) => Bytes,
  ): { problem: string; entries: ClipEntry[] } {
    this.readFile = read;
    return this.lend([], () => {
      const clip = this.parse(this.exports.open_clip(size)) as { problem: string; messages: Span };
      const table = new Float64Array(this.copy(clip.messages).buffer);
      const entries = Array.from({ length: table.length / ENTRY_FIELDS }, (_, row) => {
        const field = (column: number) => table[row * ENTRY_FIELDS + column] ?? 0;
        return {
          offset: field(0),
          size: field(1),
          track: field(2),
          isKey: (field(3) & KEY_FLAG) !== 0,
          isLast: (field(3) & LAST_FLAG) !== 0,
          sender: field(4),
          timestampUs: field(5),
        };
      });
      return { problem: clip.problem, entries };
    });
  }

  placePerformer(index: number, count: number): Vector {
    return (this.parse(this.exports.place_performer(index, count)) as { offset: Vector }).offset;
  }

  orbitView(box: number[], yawDeg: number, pitchDeg: number, width: number, height: number): OrbitView {
    const corners = new Uint8Array(new Float32Array(box).buffer);
    return this.call("orbit_view", [yawDeg, pitchDeg, width, height], [corners]) as OrbitView;
  }

  writePerformer(sender: number, name: string): Bytes {
    return this.lend([new TextEncoder().encode(name)], (spans) =>
      this.written(this.exports.write_performer(sender, ...spans)),
    );
  }

  writeAudio(header: Pick<Message, "sender" | "number" | "timestampUs" | "arrivalUs">, packet: Bytes): Bytes {
    const { sender, number, timestampUs, arrivalUs } = header;
    return this.lend([packet], (spans) =>
      this.written(this.exports.write_audio(sender, number, timestampUs, arrivalUs, ...spans)),
    );
  }

  private written(pointer: number): Bytes {
    return this.copy((this.parse(pointer) as { message: Span }).message);
  }
}
