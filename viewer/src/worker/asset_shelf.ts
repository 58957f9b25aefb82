import type { Bytes } from "../wasm_module";

const MOST_BYTES = 512 << 20;

/** Named assets. Beyond a bound, those that were used longest ago are dropped. */
export class AssetShelf {
  private readonly assets = new Map<string, Bytes>();
  private size = 0;

  get(name: string): Bytes | null {
    const bytes = this.assets.get(name);
    if (!bytes) return null;
    this.assets.delete(name);
    this.assets.set(name, bytes);
    return bytes;
  }

  /** Returns the names that it dropped. */
  add(name: string, bytes: Bytes): string[] {
    if (this.get(name)) return [];
    const dropped: string[] = [];
    this.size += bytes.length;
    for (const [oldest, { length }] of this.assets) {
      if (this.size <= MOST_BYTES) break;
      this.assets.delete(oldest);
      this.size -= length;
      dropped.push(oldest);
    }
    this.assets.set(name, bytes);
    return dropped;
  }
}
