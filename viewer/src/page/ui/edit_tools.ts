import { errorText } from "../../error_text";
import type { Viewer } from "../viewer";
import { button, part, setPressed } from "./dom";

/** The buttons for bending objects, which show where there is a cage and the right to send. */
export function bindEditTools(viewer: Viewer): void {
  const { editing } = viewer;
  button("edit").onclick = () => editing.turn(viewer.state.editing?.isOn !== true);
  button("undo").onclick = () => editing.ask("undo");
  button("reset-shape").onclick = () => editing.ask("reset");
  button("export").onclick = () =>
    editing.save().catch((error: unknown) => viewer.tell("export", `Nothing is saved: ${errorText(error)}`));
  viewer.watch(({ editing: state }) => {
    part("edits").hidden = state === null;
    setPressed(button("edit"), state?.isOn ?? false);
    for (const id of ["undo", "reset-shape", "export"]) button(id).hidden = !state?.isOn;
    button("undo").disabled = !state?.canUndo;
    button("reset-shape").disabled = !state?.canReset;
  });
}
