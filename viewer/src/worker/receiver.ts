import type { Figure, Matrix, Mosaic, OrbitView, Shape, Vector } from "../frame";
import { type Bytes, type Span, type Spanned, WasmModule } from "../wasm_module";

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
  performer?: { name: string; floorFromWorld: Matrix; avatar: string };
  color?: { codec: "none" | "h264" | "jpeg"; bytes: Bytes };
  mosaic?: Mosaic;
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

type SpannedMessage = Omit<Message, "bytes" | "packet" | "color"> & {
  payload: Span;
  color?: Spanned<NonNullable<Message["color"]>>;
};

type Call =
  | "read_message"
  | "decode_shape"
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

/** The worker's instance of the receiver. Results are copies. */
export class Receiver extends WasmModule<Call> {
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
    const joined = new Uint8Array(messages.reduce((size, { bytes }) => size + bytes.length, 0));
    let at = 0;
    for (const { bytes } of messages) {
      joined.set(bytes, at);
      at += bytes.length;
    }
    return (this.call("figures_at", [timeUs], [joined]) as { figures: Figure[] }).figures;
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

  /** Of the shape that was decoded last. */
  orbitView(yawDeg: number, pitchDeg: number, width: number, height: number): OrbitView {
    return this.parse(this.exports.orbit_view(yawDeg, pitchDeg, width, height)) as OrbitView;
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
