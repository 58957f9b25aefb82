import { Vector3 } from "three";

import type { Performer } from "../scene/performer";
import type { Viewer } from "../viewer";
import { make, part, setText } from "./dom";

const ABOVE_HEAD_M = 0.07;
/** The share of the way to the head that a label goes with each frame, so that it does not tremble. */
const STEADYING = 0.3;
/** Farther than this, the performer has jumped, and the label jumps too. */
const JUMP_M = 0.25;

interface Label {
  element: HTMLElement;
  anchor: Vector3;
}

/** Each performer's name, above the head. A clip of one person needs none. */
export function bindLabels(viewer: Viewer): void {
  const labels = new Map<Performer, Label>();

  viewer.on("drawn", () => {
    const present = viewer.stage.performers().filter(({ bounds }) => !bounds.isEmpty());
    const needsNames = viewer.state.source.kind === "room" || viewer.state.people.length > 1;
    const named = present.filter(({ name }) => needsNames && name !== "");
    for (const [performer, { element }] of labels) {
      if (named.includes(performer)) continue;
      element.remove();
      labels.delete(performer);
    }
    for (const performer of named) {
      const { bounds, name } = performer;
      const head = bounds.getCenter(new Vector3()).setY(bounds.max.y + ABOVE_HEAD_M);
      const label = labels.get(performer) ?? {
        element: part("labels").appendChild(make("div", "")),
        anchor: head,
      };
      labels.set(performer, label);
      const { element, anchor } = label;
      const pixel = viewer.stage.project(anchor.lerp(head, anchor.distanceTo(head) > JUMP_M ? 1 : STEADYING));
      setText(element, name);
      element.dir = "auto";
      element.hidden = !pixel;
      if (pixel) element.style.transform = `translate(${Math.round(pixel.x)}px, ${Math.round(pixel.y)}px)`;
    }
  });
}
