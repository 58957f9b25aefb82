import type { Matrix, Mosaic, OrbitView, Shape, Vector } from "../frame";

export type Bytes = Uint8Array<ArrayBuffer>;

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
  performer?: { name: string; floorFromWorld: Matrix };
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

/** The receiver turned its input down. */
export class BadInput extends Error {}

interface Span {
  at: number;
  size: number;
}

/** `T` as the module gives it, with spans in place of arrays. */
type Spanned<T> = { [Key in keyof T]: T[Key] extends ArrayBufferView ? Span : T[Key] };

type SpannedMessage = Omit<Message, "bytes" | "packet" | "color"> & {
  payload: Span;
  color?: Spanned<NonNullable<Message["color"]>>;
};

type Exports = { memory: WebAssembly.Memory } & Record<
  | "_initialize"
  | "allocate"
  | "release"
  | "read_message"
  | "decode_shape"
  | "open_clip"
  | "place_performer"
  | "orbit_view"
  | "write_performer"
  | "write_audio",
  (...numbers: number[]) => number
>;

const ENTRY_FIELDS = 6;
const KEY_FLAG = 1;
const LAST_FLAG = 2;

/**
 * The WebAssembly build of the receiver, as viewer/wasm/README.md describes it. Results are copies.
 * Bad input throws `BadInput`.
 */
export class Receiver {
  private exports: Exports;
  private readFile: ((offset: number, size: number) => Bytes) | null = null;

  constructor(private readonly module: WebAssembly.Module) {
    this.exports = this.instantiate();
  }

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

  private instantiate(): Exports {
    const abort = () => {
      throw new WebAssembly.RuntimeError("the decoder gave up");
    };
    const readFile = (offset: number, to: number, size: number) => {
      const bytes = this.readFile?.(offset, size >>> 0) ?? new Uint8Array();
      this.memory().set(bytes, to >>> 0);
      return bytes.length;
    };
    const exports = new WebAssembly.Instance(this.module, {
      host: { read_file: readFile },
      wasi_snapshot_preview1: new Proxy({}, { get: () => abort }),
    }).exports as Exports;
    exports._initialize();
    return exports;
  }

  /** Runs `work` with the address and the size of a copy of each input. */
  private lend<T>(inputs: Bytes[], work: (spans: number[]) => T): T {
    const lender = this.exports;
    const spans: Span[] = [];
    try {
      for (const bytes of inputs) {
        const at = lender.allocate(bytes.length) >>> 0;
        spans.push({ at, size: bytes.length });
        this.memory().set(bytes, at);
      }
      return work(spans.flatMap(({ at, size }) => [at, size]));
    } catch (error) {
      // Any other error has unwound the module's stack, and left its heap in an unknown state.
      if (!(error instanceof BadInput)) this.exports = this.instantiate();
      throw error;
    } finally {
      if (this.exports === lender) for (const { at } of spans) lender.release(at);
    }
  }

  private memory(): Bytes {
    return new Uint8Array(this.exports.memory.buffer);
  }

  private copy({ at, size }: Span): Bytes {
    return this.memory().slice(at, at + size);
  }

  private written(pointer: number): Bytes {
    return this.copy((this.parse(pointer) as { message: Span }).message);
  }

  private parse(pointer: number): unknown {
    const rest = this.memory().subarray(pointer >>> 0);
    const text = new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
    const result = JSON.parse(text) as { error?: string };
    if (result.error !== undefined) throw new BadInput(result.error);
    return result;
  }
}
