import { element, make, part, setText } from "../page/ui/dom";
import { KeyedList, type Row } from "./keyed_list";
import type { Order, Shoot, Take } from "./shoot";
import { clockText } from "./wording";

function askToGiveUp(take: string, camera: string, order: Order): void {
  const dialog = element("give-up", HTMLDialogElement);
  setText(part("give-up-take"), take);
  setText(part("give-up-camera"), camera);
  dialog.returnValue = "";
  dialog.onclose = () => {
    if (dialog.returnValue === "yes") order({ type: "give_up_camera", take, camera });
  };
  dialog.showModal();
}

function makeAbsence(take: string, camera: string, order: Order): Row<string> {
  const giveUp = make("button", "plain", "Give up");
  giveUp.setAttribute("aria-label", `Give up ${camera} in ${take}`);
  giveUp.onclick = () => askToGiveUp(take, camera, order);
  const text = make("span", "", "Waiting for ", make("bdi", "", camera));
  return { element: make("li", "", text, giveUp), show: () => undefined };
}

function stateText({ state, share }: Take): string {
  const gathering = `Gathering ${Math.floor(100 * share)} %`;
  return { recording: "Recording", gathering, gathered: "Gathered" }[state];
}

function makeTakeRow(name: string, order: Order, isLost: (camera: string) => boolean): Row<Take> {
  const length = make("span", "length");
  const state = make("span", "state");
  const progress = make("progress", "");
  const note = make("p", "note");
  const absent = make("ul", "absent");
  const absences = new KeyedList<string>(absent, String, (camera) => makeAbsence(name, camera, order));
  const title = make("div", "title", make("h3", "", make("bdi", "", name)), length, state);
  const row = make("li", "take", title, progress, note, absent);
  progress.setAttribute("aria-label", `Gathering of ${name}`);

  const show = (take: Take) => {
    const isGathering = take.state === "gathering";
    row.dataset.state = take.state;
    setText(length, clockText(take.seconds));
    setText(state, stateText(take));
    progress.hidden = !isGathering;
    progress.value = take.share;
    setText(note, take.note);
    absences.show(isGathering ? take.waiting_for.filter(isLost) : []);
  };
  return { element: row, show };
}

/** The shoot's takes, and how far each has come from the nodes to the master. */
export function takeList(order: Order): (shoot: Shoot) => void {
  let present: string[] = [];
  const rows = new KeyedList<Take>(
    part("takes"),
    ({ name }) => name,
    (name) => makeTakeRow(name, order, (camera) => !present.includes(camera)),
  );
  return ({ takes, cameras }) => {
    present = cameras.filter(({ state }) => state !== "lost").map(({ name }) => name);
    rows.show(takes);
    part("no-takes").hidden = takes.length > 0;
  };
}
