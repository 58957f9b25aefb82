import { button, make, makeIcon, part, setText } from "../page/ui/dom";
import { KeyedList } from "./keyed_list";
import { type Camera, LOW_DISK_MINUTES, type Shoot } from "./shoot";
import { minutesText } from "./wording";

function diskWarnings(owner: string, minutes: number | null): string[] {
  const isLow = minutes !== null && minutes < LOW_DISK_MINUTES;
  return isLow ? [`The disk of ${owner} has room for only ${minutesText(minutes)}.`] : [];
}

function cameraWarnings({ name, state, trouble, disk_minutes: minutes }: Camera): string[] {
  if (state === "lost") return [`${name} is lost. Check its node and its network.`];
  const silence = state === "silent" ? [`${name} sends no frames. Check the camera's cable.`] : [];
  return [...(trouble === "" ? silence : [`${name}: ${trouble}`]), ...diskWarnings(name, minutes)];
}

/** What is wrong with the shoot. It stays in view until it is put right. */
export function warnings(): (shoot: Shoot) => void {
  const list = new KeyedList<string>(part("warnings"), String, (text) => ({
    element: make("div", "", makeIcon("alert"), make("p", "", text)),
    show: () => undefined,
  }));
  button("refusal-close").onclick = () => showRefusal("");
  return (shoot) => {
    list.show([
      ...shoot.cameras.flatMap(cameraWarnings),
      ...diskWarnings("the master", shoot.disk_minutes),
      ...shoot.warnings,
    ]);
  };
}

/** Why the master did not carry out a command. An empty message takes that away. */
export function showRefusal(message: string): void {
  part("refusal").hidden = message === "";
  setText(part("refusal-text"), message);
}
