import type { Bytes } from "../worker/receiver";

const HEADER_BYTES = 40;
const KINDS = ["color", "depth", "plan", "overlay"] as const;

export type PictureKind = (typeof KINDS)[number];

interface Slot {
  canvas: HTMLCanvasElement;
  /** The newest picture that is not drawn yet. A slow device skips those before it. */
  waiting: Blob | null;
  isDecoding: boolean;
}

/** The master's newest picture of each kind and camera, on a canvas that is hidden until one comes. */
export class Pictures {
  private readonly slots = new Map<string, Slot>();

  canvas(kind: PictureKind, camera = ""): HTMLCanvasElement {
    return this.slot(kind, camera).canvas;
  }

  onMessage(message: Bytes): void {
    const [number = -1, nameBytes = 0] = message.subarray(HEADER_BYTES);
    const kind = KINDS[number];
    if (!kind) return;
    const nameAt = HEADER_BYTES + 2;
    const name = new TextDecoder().decode(message.subarray(nameAt, nameAt + nameBytes));
    const slot = this.slot(kind, kind === "color" || kind === "depth" ? name : "");
    slot.waiting = new Blob([message.subarray(nameAt + nameBytes)]);
    if (!slot.isDecoding) void this.draw(slot);
  }

  private slot(kind: PictureKind, camera: string): Slot {
    const key = `${kind} ${camera}`;
    let slot = this.slots.get(key);
    if (!slot) {
      const canvas = document.createElement("canvas");
      canvas.className = kind;
      canvas.hidden = true;
      slot = { canvas, waiting: null, isDecoding: false };
      this.slots.set(key, slot);
    }
    return slot;
  }

  private async draw(slot: Slot): Promise<void> {
    slot.isDecoding = true;
    while (slot.waiting) {
      const blob = slot.waiting;
      slot.waiting = null;
      // A damaged picture leaves the one before.
      const bitmap = await createImageBitmap(blob).catch(() => null);
      if (!bitmap) continue;
      const { canvas } = slot;
      canvas.width = bitmap.width;
      canvas.height = bitmap.height;
      canvas.getContext("2d")?.drawImage(bitmap, 0, 0);
      canvas.hidden = false;
      bitmap.close();
    }
    slot.isDecoding = false;
  }
}
