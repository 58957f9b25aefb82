import { button, make, makeIcon, part, setPressed, setText } from "../page/ui/dom";
import { KeyedList, type Row } from "./keyed_list";
import type { Pictures } from "./pictures";
import { type Camera, LOW_DISK_MINUTES, type Order, type Shoot } from "./shoot";
import { minutesText } from "./wording";

interface Figure {
  name: string;
  label: string;
  help: string;
  text(camera: Camera): string;
  isBad(camera: Camera): boolean;
}

/** Rounding first keeps "-0.0" away. */
const millisecondsText = (ms: number) => `${(Math.round(10 * ms) / 10).toFixed(Math.abs(ms) < 100 ? 1 : 0)} ms`;

const FIGURES: Figure[] = [
  {
    name: "clock",
    label: "Clock",
    help: "How far this node's clock may be from the master's",
    text: ({ is_synchronized: isSynchronized, clock_doubt_ms: doubt }) =>
      isSynchronized ? `±${millisecondsText(Math.max(doubt ?? 0, 0.1))}` : "no sync",
    isBad: (camera) => !camera.is_synchronized,
  },
  {
    name: "skew",
    label: "Skew",
    help: "How much later its frames are than the first camera's",
    text: ({ skew_ms: skew }) => (skew === null ? "–" : millisecondsText(skew)),
    // Cameras that run freely are up to half a frame apart.
    isBad: ({ skew_ms: skew, frames_per_second: rate }) => Math.abs(skew ?? 0) * rate > 1000,
  },
  {
    name: "drift",
    label: "Drift",
    help: "How much faster its clock runs than the master's",
    text: ({ is_synchronized: isSynchronized, drift_ppm: drift }) =>
      isSynchronized && drift !== null ? `${Math.round(drift)} ppm` : "–",
    isBad: () => false,
  },
  {
    name: "dropped",
    label: "Dropped",
    help: "Frames that the camera lost since its node started",
    text: ({ dropped }) => String(dropped),
    isBad: ({ dropped }) => dropped > 0,
  },
  {
    name: "unsent",
    label: "Unsent",
    help: "Frames for which the network had no room. A take still has them.",
    text: ({ unsent }) => String(unsent),
    isBad: () => false,
  },
  {
    name: "disk",
    label: "Disk",
    help: "How long this node can go on recording",
    text: (camera) => minutesText(camera.disk_minutes),
    isBad: (camera) => (camera.disk_minutes ?? Infinity) < LOW_DISK_MINUTES,
  },
];

function stateText({ state, frames_per_second: rate }: Camera): string {
  return { connected: `${rate.toFixed(0)} fps`, silent: "No frames", lost: "Lost" }[state];
}

function makeFigure(figure: Figure): Row<Camera> {
  const value = make("dd", figure.name);
  const element = make("div", "", make("dt", "", figure.label), value);
  element.title = figure.help;
  const show = (camera: Camera) => {
    const isKnown = camera.state !== "lost";
    setText(value, isKnown ? figure.text(camera) : "–");
    value.classList.toggle("bad", isKnown && figure.isBad(camera));
  };
  return { element, show };
}

function makeCard(name: string, pictures: Pictures, order: Order): Row<Camera> {
  const state = make("span", "state");
  const recorded = make("span", "recorded");
  const canvases = [pictures.canvas("color", name), pictures.canvas("depth", name)];
  const picture = make("button", "picture", make("span", "none", "No picture"), ...canvases, recorded);
  const swatch = make("span", "swatch");
  const device = make("p", "device");
  const figures = FIGURES.map(makeFigure);
  const noPose = make("span", "tag", "Not calibrated");
  const noStage = make("span", "tag", "No empty stage");
  const lockText = make("span", "");
  const lock = make("button", "plain lock", makeIcon("lock"), lockText);
  const forget = make("button", "plain forget", "Forget");
  const element = make(
    "li",
    "camera",
    picture,
    make("div", "title", swatch, make("h3", "", make("bdi", "", name)), state),
    device,
    make("dl", "", ...figures.map((figure) => figure.element)),
    make("div", "tags", noPose, noStage, lock, forget),
  );

  picture.setAttribute("aria-label", `Enlarge the picture of ${name}`);
  setPressed(picture, false);
  picture.onclick = () => {
    setPressed(picture, element.classList.toggle("large"));
    picture.scrollIntoView({ block: "nearest" });
  };
  lock.setAttribute("aria-label", `Lock exposure of ${name}`);
  forget.setAttribute("aria-label", `Forget ${name}`);
  forget.onclick = () => order({ type: "forget_camera", camera: name });

  const show = (camera: Camera) => {
    const isLocked = camera.exposure === "locked";
    const isRecording = camera.recorded !== null && camera.state !== "lost";
    element.dataset.state = camera.state;
    swatch.style.backgroundColor = camera.color;
    setText(state, stateText(camera));
    setText(recorded, isRecording ? `${camera.recorded ?? 0} frames` : "");
    setText(device, camera.device);
    for (const figure of figures) figure.show(camera);
    noPose.hidden = camera.is_calibrated;
    noStage.hidden = camera.has_background;
    lock.hidden = camera.exposure === "none" || camera.state === "lost";
    forget.hidden = camera.state !== "lost";
    setText(lockText, isLocked ? "Locked" : "Lock exposure");
    setPressed(lock, isLocked);
    lock.onclick = () => order({ type: "lock_exposure", camera: name, locked: !isLocked });
  };
  return { element, show };
}

/** Each camera's picture and figures. */
export function cameraCards(pictures: Pictures, order: Order): (shoot: Shoot) => void {
  const list = part("cameras");
  const cards = new KeyedList<Camera>(
    list,
    ({ name }) => name,
    (name) => makeCard(name, pictures, order),
  );
  const kinds = [button("show-color"), button("show-depth")];
  for (const chosen of kinds) {
    chosen.onclick = () => {
      list.dataset.kind = chosen.value;
      for (const kind of kinds) setPressed(kind, kind === chosen);
    };
  }

  return ({ cameras }) => {
    cards.show(cameras);
    part("no-cameras").hidden = cameras.length > 0;
    const working = cameras.filter(({ state }) => state === "connected");
    const inSync = working.filter((camera) => camera.is_synchronized);
    const summary = part("camera-summary");
    setText(summary, cameras.length === 0 ? "" : `${inSync.length} of ${cameras.length} in sync`);
    summary.classList.toggle("bad", inSync.length < cameras.length);

    const lockable = working.filter(({ exposure }) => exposure !== "none");
    const areLocked = lockable.every(({ exposure }) => exposure === "locked");
    const lockAll = button("lock-all");
    lockAll.hidden = lockable.length < 2;
    setPressed(lockAll, areLocked);
    lockAll.onclick = () => order({ type: "lock_exposure", camera: "", locked: !areLocked });
  };
}
