import { button, input, onSubmit, part, setText } from "../page/ui/dom";
import type { Order, Shoot } from "./shoot";
import { nextTakeName } from "./take_names";
import { clockText } from "./wording";

/** The button rests for this long when its meaning changes, so that a double tap does not undo. */
const REST_MS = 700;

/** Starts and stops a take. */
export function takeBar(order: Order): (shoot: Shoot) => void {
  const name = input("take-name");
  const record = button("record");
  let isRecording = false;
  let isEdited = false;
  let changedAtMs = -Infinity;

  name.oninput = () => (isEdited = true);
  onSubmit("take-bar", () => {
    if (record.getAttribute("aria-disabled") === "true") return;
    order(isRecording ? { type: "stop_take" } : { type: "start_take", name: name.value.trim() });
  });

  return ({ take, takes, task, cameras, folder }) => {
    if (isRecording !== (take !== null)) {
      isRecording = take !== null;
      changedAtMs = performance.now();
      if (take?.name === name.value.trim()) isEdited = false;
      if (document.activeElement === name) record.focus();
      setText(part("take-news"), take ? `Recording ${take.name}` : "The take has stopped");
    }
    const suggestion = nextTakeName(takes.map((each) => each.name));
    if (!isEdited && name.value !== suggestion) name.value = suggestion;
    name.disabled = isRecording;
    part("next-take").hidden = isRecording;
    part("running-take").hidden = !isRecording;
    setText(part("running-name"), take?.name ?? "");
    setText(part("running-time"), clockText(take?.seconds ?? 0));
    setText(part("record-text"), isRecording ? "Stop" : "Record");

    // Not `disabled`, which would take the focus from someone who is to stop with the same key.
    const isPossible = isRecording || (!task && cameras.some(({ state }) => state === "connected"));
    const isResting = performance.now() - changedAtMs < REST_MS;
    record.setAttribute("aria-disabled", String(!isPossible || isResting));
    document.body.classList.toggle("recording", isRecording);
    document.title = take ? `● Recording ${take.name}` : `${folder} · telemesh`;
  };
}
