import { type Mode, MODES } from "../../worker_interface";
import type { Viewer } from "../viewer";
import { element, part, setText } from "./dom";

const NAMES: Record<Mode, string> = { full: "Full meshes", light: "Lighter meshes", poses: "Poses" };

/** Says how the performers of a room are coming, and lets the user pin that. */
export function bindModeSwitch(viewer: Viewer): void {
  const choice = element("mode", HTMLSelectElement);
  choice.onchange = () => {
    viewer.pin(MODES.find((mode) => mode === choice.value) ?? null);
    choice.blur();
  };
  viewer.watch(({ link, mode, pinnedMode }) => {
    part("modes").hidden = mode === null || link?.state !== "open" || !link.adapts;
    setText(part("mode-name"), mode === null ? "" : NAMES[mode]);
    part("mode-name").dataset.mode = mode ?? "";
    if (choice.value !== (pinnedMode ?? "auto")) choice.value = pinnedMode ?? "auto";
  });
}
