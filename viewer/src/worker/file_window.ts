import type { Bytes } from "./receiver";

/** A read has a high fixed cost, and the next one is nearly always close by. */
const WINDOW_BYTES = 1 << 20;

/** Reads a file piece by piece, so that a large one is never in memory whole. */
export class FileWindow {
  private start = 0;
  private bytes: Bytes = new Uint8Array();

  constructor(private readonly file: Blob) {}

  /** Fewer bytes at the end of the file. */
  read(offset: number, size: number): Bytes {
    const end = Math.min(offset + size, this.file.size);
    if (offset < this.start || end > this.start + this.bytes.length) {
      // Sound is read ahead of the picture, which must still find its bytes here.
      const start = Math.max(0, offset - WINDOW_BYTES / 2);
      const piece = this.file.slice(start, Math.max(end, offset + WINDOW_BYTES));
      this.bytes = new Uint8Array(new FileReaderSync().readAsArrayBuffer(piece));
      this.start = start;
    }
    return this.bytes.slice(offset - this.start, end - this.start);
  }
}
