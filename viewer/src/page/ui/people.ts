import type { State } from "../state";
import type { Viewer } from "../viewer";
import { button, input, make, makeIcon, onSubmit, part, setText } from "./dom";

function makeRow(name: string, ...marks: Node[]): HTMLElement {
  const shown = name || "Unnamed";
  const [initial = ""] = shown;
  return make("li", "", make("span", "initial", initial.toUpperCase()), make("bdi", "", shown), ...marks);
}

function showLists({ people, viewers, viewerNames }: State): void {
  setText(part("people-count"), String(people.filter(({ place }) => place).length + viewers));
  setText(part("performers-heading"), `On stage · ${people.length}`);
  const performers = people.map(({ name, place }) =>
    place ? makeRow(name) : makeRow(name, makeIcon("microphone")),
  );
  part("performers").replaceChildren(
    ...(people.length > 0 ? performers : [make("li", "faint", "Nobody yet")]),
  );

  setText(part("viewers-heading"), `Watching · ${viewers}`);
  const rows = viewerNames.filter((name) => name !== "").map((name) => makeRow(name));
  const others = viewers - rows.length;
  if (others > 0) rows.push(make("li", "faint", `${others} ${rows.length > 0 ? "more" : "without a name"}`));
  part("viewers").replaceChildren(...rows);
}

/** Who is in the room, and this viewer's own name. */
export function bindPeople(viewer: Viewer): void {
  const toggle = button("people-toggle");
  const setOpen = (isOpen: boolean) => {
    part("people").hidden = !isOpen;
    toggle.setAttribute("aria-expanded", String(isOpen));
  };
  toggle.onclick = () => setOpen(toggle.getAttribute("aria-expanded") !== "true");
  addEventListener("keydown", ({ key }) => {
    if (key === "Escape") setOpen(false);
  });

  input("name").value = viewer.state.ownName;
  onSubmit("name-form", () => viewer.rename(input("name").value.trim()));

  let shown: State | null = null;
  viewer.watch((state) => {
    const isInRoom = state.link?.state === "open";
    toggle.hidden = !isInRoom;
    if (!isInRoom) setOpen(false);
    if (state.people !== shown?.people || state.viewerNames !== shown.viewerNames) showLists(state);
    shown = state;
  });
}
