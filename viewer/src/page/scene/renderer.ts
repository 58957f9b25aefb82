import { WebGLRenderer } from "three";

const MOST_PIXEL_RATIO = 2;

function hasGpu(): boolean {
  const gl = document.createElement("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true });
  if (!gl) return false;
  // Some browsers draw in software without calling that a caveat.
  const names = gl.getExtension("WEBGL_debug_renderer_info");
  const name = String(gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER));
  gl.getExtension("WEBGL_lose_context")?.loseContext();
  return !/SwiftShader|llvmpipe|Basic Render/.test(name);
}

/** Without a GPU, smooth edges and fine pixels would cost most of the frame rate. */
const isFast = hasGpu();

export function pixelRatio(): number {
  return Math.min(devicePixelRatio, isFast ? MOST_PIXEL_RATIO : 1);
}

/** Throws where the browser has no WebGL 2. */
export function makeRenderer(canvas: HTMLCanvasElement): WebGLRenderer {
  try {
    return new WebGLRenderer({ canvas, alpha: true, antialias: isFast });
  } catch {
    throw new Error("This browser has no WebGL 2. Turn on its hardware acceleration, or try another.");
  }
}
