import type { Viewer } from "../viewer";
import { button, input, part } from "./dom";

/** Opens the files that are picked, or dropped anywhere on the page. */
export function bindFileOpening(viewer: Viewer): void {
  const picker = input("file");
  const target = part("drop");
  const open = (files: FileList | null) => viewer.openFiles(Array.from(files ?? []));

  for (const id of ["open", "status-open"]) button(id).onclick = () => picker.click();
  picker.onchange = () => {
    open(picker.files);
    picker.value = "";
  };

  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    target.hidden = false;
  });
  addEventListener("dragleave", ({ relatedTarget }) => {
    if (!relatedTarget) target.hidden = true;
  });
  addEventListener("drop", (event) => {
    target.hidden = true;
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    open(event.dataTransfer.files);
  });
}
