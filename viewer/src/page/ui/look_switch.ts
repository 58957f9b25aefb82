import { cameraColor, STYLES } from "../scene/look";
import type { Viewer } from "../viewer";
import { make, part, setPressed } from "./dom";

function makeCameraButton(viewer: Viewer, camera: number | null): HTMLButtonElement {
  const made = make("button", "", camera === null ? "All" : String(camera + 1));
  made.title = camera === null ? "Each camera's share, in its colour" : `Camera ${camera + 1} alone`;
  made.onclick = () => viewer.setLook({ style: "cameras", camera });
  if (camera !== null) {
    const dot = make("i", "");
    dot.style.background = `rgb(${cameraColor(camera)
      .map((channel) => 255 * channel)
      .join(" ")})`;
    made.prepend(dot);
  }
  return made;
}

/** The choice among the views, and among the cameras. */
export function bindLookSwitch(viewer: Viewer): void {
  const looks = part("looks");
  const cameras = part("cameras");
  const choices = [...looks.querySelectorAll("button")];
  for (const choice of choices) {
    const style = STYLES.find((known) => known === choice.value);
    if (style) choice.onclick = () => viewer.setLook({ style, camera: null });
  }

  viewer.watch(({ look, hasPicture, cameraCount, mode, source }) => {
    const hasCameras = mode !== null && (cameraCount > 0 || source.kind === "room");
    for (const choice of choices) choice.hidden = choice.value === "cameras" && !hasCameras;
    looks.hidden = !hasPicture;
    for (const choice of choices) setPressed(choice, choice.value === look.style);
    cameras.hidden = look.style !== "cameras" || cameraCount === 0;
    if (cameras.childElementCount !== cameraCount + 1) {
      const numbers = [null, ...Array(cameraCount).keys()];
      cameras.replaceChildren(...numbers.map((camera) => makeCameraButton(viewer, camera)));
    }
    [...cameras.children].forEach((choice, i) => setPressed(choice, i - 1 === (look.camera ?? -1)));
  });
}
