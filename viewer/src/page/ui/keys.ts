import { STYLES } from "../scene/look";
import type { Viewer } from "../viewer";
import { button } from "./dom";

const TURN_RAD = Math.PI / 24;
const PAN_PX = 30;
const DOLLY = 0.88;

const ARROWS: Record<string, [right: number, down: number]> = {
  arrowleft: [-1, 0],
  arrowright: [1, 0],
  arrowup: [0, -1],
  arrowdown: [0, 1],
};

/** Keys that press a button, if it is on show. */
const BUTTONS: Record<string, string> = {
  " ": "play",
  l: "loop",
  s: "speed",
  b: "skeletons",
  e: "edit",
  z: "undo",
  m: "sound",
  r: "reset-view",
  f: "fullscreen",
  o: "open",
  "?": "help-toggle",
};

/** Whether the element that has the focus needs this key itself. */
function isClaimed({ target, key }: KeyboardEvent): boolean {
  if (target instanceof HTMLInputElement) return target.type !== "range" || key.startsWith("Arrow");
  if (target instanceof HTMLSelectElement) return true;
  if (!(target instanceof Element)) return false;
  return target.closest("dialog") !== null || (key === " " && target instanceof HTMLButtonElement);
}

function showNextCamera(viewer: Viewer): void {
  const next = (viewer.state.look.camera ?? -1) + 1;
  viewer.setLook({ style: "cameras", camera: next < viewer.state.cameraCount ? next : null });
}

/** Says whether the key means anything. */
function obey(viewer: Viewer, key: string, isShifted: boolean): boolean {
  const { orbit } = viewer.stage;
  const arrow = ARROWS[key];
  const id = BUTTONS[key];
  const style = STYLES[Number(key) - 1];
  if (arrow && isShifted) orbit.pan(PAN_PX * arrow[0], PAN_PX * arrow[1]);
  else if (arrow) orbit.turn(TURN_RAD * arrow[0], TURN_RAD * arrow[1]);
  else if (key === "+" || key === "=") orbit.dolly(DOLLY);
  else if (key === "-") orbit.dolly(1 / DOLLY);
  else if (key === "," || key === ".") viewer.control({ type: "step", frames: key === "," ? -1 : 1 });
  else if (key === "c") showNextCamera(viewer);
  else if (style) viewer.setLook({ style, camera: null });
  else if (id && !button(id).closest("[hidden]")) button(id).click();
  else return false;
  return true;
}

export function bindKeys(viewer: Viewer): void {
  addEventListener("keydown", (event) => {
    const isUndo = event.key === "z" && viewer.state.editing?.isOn === true;
    if (((event.ctrlKey || event.metaKey) && !isUndo) || event.altKey || isClaimed(event)) return;
    if (obey(viewer, event.key.toLowerCase(), event.shiftKey)) event.preventDefault();
  });
  // After a click on a button, the space bar should play and pause, not press that button again.
  addEventListener("click", ({ target, detail }) => {
    if (detail > 0 && target instanceof Element) target.closest("button")?.blur();
  });
}
