import { button, element, input, onSubmit, part, setText } from "../page/ui/dom";
import type { Pictures } from "./pictures";
import type { Camera, Order, Shoot } from "./shoot";

const INSTRUCTIONS: Record<string, string> = {
  person: "One person stands in the middle of the stage and turns slowly, with the arms out.",
  boxes: "The four boxes with their markers stand in the middle of the stage, alone.",
  board: "Someone carries the printed board slowly around the stage, and shows it to each camera.",
};

function showCount(id: string, cameras: Camera[], isDone: (camera: Camera) => boolean): void {
  const count = cameras.filter(isDone).length;
  const isComplete = count > 0 && count === cameras.length;
  setText(part(id), isComplete ? "Done" : count === 0 ? "To do" : `${count} of ${cameras.length}`);
  part(id).classList.toggle("good", isComplete);
}

function showTask({ task }: Shoot): void {
  part("task").hidden = !task;
  if (!task) return;
  setText(part("task-text"), task.text);
  const progress = element("task-progress", HTMLProgressElement);
  if (task.share === null) progress.removeAttribute("value");
  else progress.value = task.share;
}

function showOutcome({ task, outcome }: Shoot): void {
  const box = part("outcome");
  box.hidden = !outcome || task !== null;
  if (!outcome) return;
  box.className = outcome.is_good ? "good" : "bad";
  setText(part("outcome-title"), outcome.is_good ? "Done" : "That did not work");
  setText(part("outcome-text"), outcome.text.trimEnd());
}

/** What comes before the takes: the empty stage, and calibration. */
export function preparation(pictures: Pictures, order: Order): (shoot: Shoot) => void {
  const method = element("method", HTMLSelectElement);
  const instruct = () => setText(part("instruction"), INSTRUCTIONS[method.value] ?? "");
  method.onchange = instruct;
  instruct();
  button("capture-stage").onclick = () => order({ type: "capture_stage" });
  onSubmit("calibration", () => {
    order({ type: "calibrate", from: method.value, afresh: input("afresh").checked });
  });
  const overlay = pictures.canvas("overlay");
  overlay.setAttribute("role", "img");
  overlay.setAttribute("aria-label", "The cameras' points, overlaid");
  part("overlay").prepend(overlay);

  let wasBusy = false;
  return (shoot) => {
    const { cameras, task, take } = shoot;
    const isPossible = !task && !take && cameras.some(({ state }) => state === "connected");
    button("capture-stage").disabled = button("calibrate").disabled = !isPossible;
    showCount("stage-count", cameras, (camera) => camera.has_background);
    showCount("calibration-count", cameras, (camera) => camera.is_calibrated);
    part("afresh-choice").hidden = !cameras.some((camera) => camera.is_calibrated);
    part("overlay").hidden = task !== null || overlay.hidden;
    showTask(shoot);
    showOutcome(shoot);
    // Whoever watched the cameras meanwhile must not miss a refusal.
    if (wasBusy && shoot.outcome?.is_good === false) part("outcome").scrollIntoView({ block: "nearest" });
    wasBusy = task !== null;
  };
}
