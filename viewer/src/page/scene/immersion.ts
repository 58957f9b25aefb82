import { type Object3D, PerspectiveCamera, type WebGLRenderer } from "three";

export type ImmersiveMode = "immersive-vr" | "immersive-ar";

/** How far before the wearer the middle of the stage lies. */
const DISTANCE_M = 2;
/** Assumed where the device does not know its floor. */
const EYE_HEIGHT_M = 1.5;

export async function isOffered(mode: ImmersiveMode): Promise<boolean> {
  try {
    return (await navigator.xr?.isSessionSupported(mode)) ?? false;
  } catch {
    return false;
  }
}

/** Shows the room at life size through WebXR. */
export class Immersion {
  /** WebXR overwrites its pose and its lens, so it is not the orbit's. */
  readonly camera = new PerspectiveCamera(50, 1, 0.05, 200);

  constructor(
    private readonly renderer: WebGLRenderer,
    private readonly room: Object3D,
    private readonly floor: Object3D,
    private readonly onLeft: () => void,
  ) {
    renderer.xr.enabled = true;
    renderer.xr.addEventListener("sessionend", () => this.restore());
  }

  /** Must answer a click. Leaves instead, if it is immersed already. */
  async toggle(mode: ImmersiveMode): Promise<void> {
    const { xr } = this.renderer;
    if (xr.isPresenting) return xr.getSession()?.end();
    const device = await navigator.xr?.requestSession(mode, { optionalFeatures: ["local-floor"] });
    if (!device) return;
    try {
      const knowsFloor = await device.requestReferenceSpace("local-floor").then(Boolean, () => false);
      xr.setReferenceSpaceType(knowsFloor ? "local-floor" : "local");
      await xr.setSession(device);
      this.room.position.set(0, knowsFloor ? 0 : -EYE_HEIGHT_M, -DISTANCE_M);
      this.floor.visible = mode === "immersive-vr";
    } catch (error) {
      await device.end();
      throw error;
    }
  }

  private restore(): void {
    this.room.position.set(0, 0, 0);
    this.floor.visible = true;
    this.onLeft();
  }
}
