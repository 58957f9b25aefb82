import type { Cell, Comparison, MatchMatrix } from "../../matches";
import { cameraColor } from "../scene/look";
import type { Viewer } from "../viewer";
import { button, element, make, part, setPressed } from "./dom";

const MOST_RINGS = 40;
/** A click this near to a ring means its match. */
const SNAP_PX = 6;

const STEPS: Record<string, Cell> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

function markAt([x, y]: Cell, { width, height }: MatchMatrix, className: string): HTMLElement {
  const mark = make("i", className);
  mark.style.left = `${(100 * (x + 0.5)) / width}%`;
  mark.style.top = `${(100 * (y + 0.5)) / height}%`;
  return mark;
}

function paint(canvas: HTMLCanvasElement, { width, height, colors }: MatchMatrix): void {
  const image = new ImageData(width, height);
  image.data.fill(255);
  for (let cell = 0; cell < width * height; ++cell) {
    image.data.set(colors.subarray(3 * cell, 3 * cell + 3), 4 * cell);
  }
  Object.assign(canvas, { width, height });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

function legendOf({ figures, distanceM, turnDeg }: Comparison, { clips }: MatchMatrix): HTMLElement[] {
  const frames = figures.map(({ person, clip, number }) => {
    const line = make("p", "", `${clips[clip] ?? ""}, frame ${number}`);
    line.style.color = `color(srgb ${cameraColor(person).join(" ")})`;
    return line;
  });
  const apart = distanceM === null ? "Not comparable" : `${(100 * distanceM).toFixed(1)} cm apart`;
  return [...frames, make("p", "", `${apart}, turned by ${Math.round(turnDeg)}°`)];
}

/** The similarity matrix. A click on it puts that cell's two frames on the stage. */
export function bindMatrixPanel(viewer: Viewer): void {
  const panel = part("matrix");
  const canvas = element("matrix-cells", HTMLCanvasElement);
  let matrix: MatchMatrix | undefined;
  let compared: Comparison | null | undefined;

  const choose = (x: number, y: number) => {
    const within = (value: number, size: number) => Math.min(Math.max(Math.floor(value), 0), size - 1);
    if (matrix) viewer.compare([within(x, matrix.width), within(y, matrix.height)]);
  };
  const setOpen = (isOpen: boolean) => {
    panel.hidden = !isOpen;
    setPressed(button("matrix-toggle"), isOpen);
  };
  button("matrix-toggle").onclick = () => {
    setOpen(Boolean(panel.hidden));
    if (panel.hidden) viewer.compare(null);
  };
  canvas.onpointerdown = canvas.onpointermove = ({ type, buttons, offsetX, offsetY }) => {
    if (buttons !== 1 || !matrix) return;
    const across = canvas.clientWidth / matrix.width;
    const down = canvas.clientHeight / matrix.height;
    const isNear = ([x, y]: Cell) =>
      Math.hypot((x + 0.5) * across - offsetX, (y + 0.5) * down - offsetY) < SNAP_PX;
    const match = type === "pointerdown" ? matrix.matches.slice(0, MOST_RINGS).find(isNear) : undefined;
    choose(...(match ?? ([offsetX / across, offsetY / down] satisfies Cell)));
  };
  canvas.onkeydown = (event) => {
    const step = STEPS[event.key];
    if (!step) return;
    event.stopPropagation();
    const [x, y] = compared?.cell ?? [0, 0];
    choose(x + step[0], y + step[1]);
  };

  viewer.watch(({ clip, comparison }) => {
    if (clip?.matrix !== matrix) {
      matrix = clip?.matrix;
      compared = undefined;
      part("matrix-tools").hidden = !matrix;
      setOpen(Boolean(matrix) && clip?.durationUs === 0);
      if (matrix) paint(canvas, matrix);
    }
    const shown = matrix;
    if (!shown || comparison === compared) return;
    compared = comparison;
    const rings = shown.matches.slice(0, MOST_RINGS).map((cell) => markAt(cell, shown, ""));
    part("matrix-marks").replaceChildren(...rings, comparison ? markAt(comparison.cell, shown, "chosen") : "");
    const hint = make("p", "", "Bright is alike, and rings are matches. Click to see two frames.");
    part("matrix-legend").replaceChildren(...(comparison ? legendOf(comparison, shown) : [hint]));
  });
}
