import { errorText } from "../error_text";
import { AssetShelf } from "./asset_shelf";
import type { ClipHost } from "./clip_sender";
import type { Bytes, ClipEntry } from "./receiver";

/** The named assets of a clip, each read when it is needed. */
export class ClipAssets {
  private readonly shelf = new AssetShelf();
  private readonly names = new Map<ClipEntry[], string>();
  private byName: Map<string, ClipEntry[]> | null = null;

  /** `assets` has the pieces of each. */
  constructor(
    private readonly host: ClipHost,
    private readonly assets: ClipEntry[][],
  ) {}

  /** Empty if it is damaged. */
  nameOf(pieces: ClipEntry[]): string {
    const name = this.names.get(pieces) ?? (pieces[0] && this.host.read(pieces[0])?.asset) ?? "";
    this.names.set(pieces, name);
    return name;
  }

  /** Null, after a notice, if it is damaged. */
  join(pieces: ClipEntry[]): Bytes | null {
    try {
      return this.host.receiver.joinAsset(pieces.flatMap((piece) => this.host.read(piece) ?? []));
    } catch (error) {
      this.host.onDamage(errorText(error));
      return null;
    }
  }

  has(name: string): boolean {
    return name !== "" && this.catalogue().has(name);
  }

  /** Null, after a notice, if it is missing or damaged. */
  get(name: string): Bytes | null {
    const pieces = this.catalogue().get(name);
    const bytes = this.shelf.get(name) ?? (pieces ? this.join(pieces) : null);
    if (bytes) {
      this.shelf.add(name, bytes);
    } else {
      this.catalogue().delete(name);
      this.host.onDamage("a mesh or an image is missing");
    }
    return bytes;
  }

  private catalogue(): Map<string, ClipEntry[]> {
    return (this.byName ??= new Map(this.assets.map((pieces) => [this.nameOf(pieces), pieces])));
  }
}
