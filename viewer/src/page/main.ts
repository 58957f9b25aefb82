// The page: it draws, sounds and takes input. The worker does the rest.

import { errorText } from "../error_text";
import { roomOfPage, tokenOfLink } from "./address";
import { takeClip, takeReceiver } from "./embedded";
import { exposeToScripts } from "./scripting";
import { FIRST_STATE } from "./state";
import { element } from "./ui/dom";
import { bindEditTools } from "./ui/edit_tools";
import { bindFileOpening } from "./ui/file_opening";
import { bindGraphClips } from "./ui/graph_clips";
import { bindHeader } from "./ui/header";
import { bindInsets } from "./ui/insets";
import { bindKeys } from "./ui/keys";
import { bindLabels } from "./ui/labels";
import { bindLookSwitch } from "./ui/look_switch";
import { bindMatrixPanel } from "./ui/matrix_panel";
import { bindModeSwitch } from "./ui/mode_switch";
import { bindNotices } from "./ui/notices";
import { bindPeople } from "./ui/people";
import { bindStatus, showStatus } from "./ui/status";
import { bindTimeline } from "./ui/timeline";
import { bindTools } from "./ui/tools";
import { Viewer } from "./viewer";

const CONTROLS = [
  bindEditTools,
  bindFileOpening,
  bindGraphClips,
  bindHeader,
  bindInsets,
  bindKeys,
  bindLabels,
  bindLookSwitch,
  bindMatrixPanel,
  bindModeSwitch,
  bindNotices,
  bindPeople,
  bindStatus,
  bindTimeline,
  bindTools,
];

function start(): void {
  const clip = takeClip();
  const viewer = new Viewer(element("stage", HTMLCanvasElement), takeReceiver(), clip ? null : roomOfPage());
  if (clip) viewer.open(clip);
  else viewer.join();
  for (const bind of CONTROLS) bind(viewer);
  exposeToScripts(viewer);

  addEventListener("hashchange", () => {
    const token = tokenOfLink(location.hash);
    if (token !== null) viewer.joinWithToken(token);
  });
}

try {
  start();
} catch (error) {
  showStatus({ ...FIRST_STATE, broken: errorText(error) });
}
