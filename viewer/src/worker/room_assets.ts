import { AssetShelf } from "./asset_shelf";
import { showCharacter } from "./assets";
import type { FrameHost } from "./frame_decoder";
import type { Bytes } from "./receiver";
import { report } from "./report";

/** Beyond this many, the page drops those that nobody wears. */
const MOST_CHARACTERS = 8;

/** The named assets that a viewer of a room asks for: characters, still models and shared images. */
export class RoomAssets {
  private readonly shelf = new AssetShelf();
  /** Whom each was asked of. */
  private readonly sources = new Map<string, Set<number>>();
  /** Those that the page has, the oldest first. */
  private readonly characters = new Set<string>();

  constructor(private readonly host: FrameHost) {}

  get(name: string): Bytes | null {
    return this.shelf.get(name);
  }

  want(sender: number, name: string): void {
    if (this.shelf.get(name)) return;
    this.sources.set(name, (this.sources.get(name) ?? new Set<number>()).add(sender));
    this.host.receiver.markAsset("want_asset", sender, name);
  }

  add(name: string, bytes: Bytes): void {
    for (const dropped of this.shelf.add(name, bytes)) {
      for (const sender of this.sources.get(dropped) ?? []) {
        this.host.receiver.markAsset("forget_asset", sender, dropped);
      }
      this.sources.delete(dropped);
    }
  }

  /** Gives the page those of the `worn` characters that have come. */
  dress(worn: string[]): void {
    for (const name of worn) {
      const bytes = this.characters.has(name) ? null : this.shelf.get(name);
      if (!bytes) continue;
      this.characters.add(name);
      showCharacter(this.host.receiver, name, bytes);
    }
    for (const name of this.characters) {
      if (this.characters.size <= MOST_CHARACTERS || worn.includes(name)) continue;
      this.characters.delete(name);
      report({ type: "character", name, bytes: null });
    }
  }
}
