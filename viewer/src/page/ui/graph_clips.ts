import type { Viewer } from "../viewer";
import { make, part, setPressed } from "./dom";

/** A button for each clip of a motion graph, which steers there, and one that lets it roam. */
export function bindGraphClips(viewer: Viewer): void {
  const row = part("graph-clips");
  let shown: string[] | undefined;
  viewer.watch(({ clip, graphClip, steeredClip }) => {
    const names = clip?.graphClips;
    if (names !== shown) {
      shown = names;
      row.hidden = (names?.length ?? 0) < 2;
      const buttons = ["Any", ...(names ?? [])].map((name, index) => {
        const made = make("button", "", name);
        made.onclick = () => viewer.steer(index === 0 ? null : index - 1);
        return made;
      });
      row.replaceChildren(...buttons);
    }
    [...row.children].forEach((made, index) => {
      setPressed(made, index - 1 === (steeredClip ?? -1));
      made.classList.toggle("playing", index - 1 === graphClip);
    });
  });
}
