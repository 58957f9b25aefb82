export type Bytes = Uint8Array<ArrayBuffer>;

/** The module turned its input down. */
export class BadInput extends Error {}

export interface Span {
  at: number;
  size: number;
}

/** `T` as the module gives it, with spans in place of arrays. */
export type Spanned<T> = { [Key in keyof T]: T[Key] extends ArrayBufferView ? Span : T[Key] };

type Exports<Name extends string> = { memory: WebAssembly.Memory } & Record<
  Name | "_initialize" | "allocate" | "release",
  (...numbers: number[]) => number
>;

/** An instance of the C++ receiver, as viewer/wasm/README.md describes it. Bad input throws `BadInput`. */
export class WasmModule<Name extends string> {
  protected exports: Exports<Name>;
  protected readFile: ((offset: number, size: number) => Bytes) | null = null;

  constructor(private readonly module: WebAssembly.Module) {
    this.exports = this.instantiate();
  }

  /** Runs `work` with the address and the size of a copy of each input. */
  protected lend<T>(inputs: Bytes[], work: (spans: number[]) => T): T {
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

  /** The answer of a function that takes `numbers`, and then the address and the size of each input. */
  protected call(name: Name, numbers: number[], inputs: Bytes[] = []): unknown {
    return this.lend(inputs, (spans) => this.parse(this.exports[name](...numbers, ...spans)));
  }

  protected copy({ at, size }: Span): Bytes {
    return this.memory().slice(at, at + size);
  }

  protected parse(pointer: number): unknown {
    const rest = this.memory().subarray(pointer >>> 0);
    const text = new TextDecoder().decode(rest.subarray(0, rest.indexOf(0)));
    const result = JSON.parse(text) as { error?: string };
    if (result.error !== undefined) throw new BadInput(result.error);
    return result;
  }

  private instantiate(): Exports<Name> {
    const abort = () => {
      throw new WebAssembly.RuntimeError("the decoder gave up");
    };
    const readFile = (offset: number, to: number, size: number) => {
      const bytes = this.readFile?.(offset, size >>> 0) ?? new Uint8Array();
      this.memory().set(bytes, to >>> 0);
      return bytes.length;
    };
    const exports = new WebAssembly.Instance(this.module, {
      host: { read_file: readFile, now_ms: () => performance.now() },
      wasi_snapshot_preview1: new Proxy({}, { get: () => abort }),
    }).exports as Exports<Name>;
    exports._initialize();
    return exports;
  }

  private memory(): Bytes {
    return new Uint8Array(this.exports.memory.buffer);
  }
}
