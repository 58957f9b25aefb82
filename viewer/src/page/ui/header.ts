import type { Readings } from "../meters";
import type { State } from "../state";
import type { Viewer } from "../viewer";
import { button, element, part, setText } from "./dom";

function badgeOf({ source, link }: State): string {
  if (source.kind === "clip") return "Clip";
  if (link?.state === "open") return "Live";
  return link?.state === "lost" ? "Offline" : "";
}

function bitRateText(bitsPerSecond: number): string {
  return bitsPerSecond < 999_500
    ? `${Math.round(bitsPerSecond / 1e3)} kbit/s`
    : `${(bitsPerSecond / 1e6).toFixed(1)} Mbit/s`;
}

function showReadings(readings: Readings | null): void {
  part("meters").hidden = !readings;
  if (!readings) return;
  const { framesPerSecond, bitsPerSecond, delayMs } = readings;
  setText(part("frame-rate"), `${Math.round(framesPerSecond)} fps`);
  setText(part("bit-rate"), bitRateText(bitsPerSecond));
  setText(part("delay"), delayMs === null ? "" : `${Math.round(delayMs)} ms`);
}

/** The title, the meters, and the ways to the room and to the help. */
export function bindHeader(viewer: Viewer): void {
  const help = element("help", HTMLDialogElement);
  button("help-toggle").onclick = () => help.showModal();
  button("return").onclick = () => viewer.join();

  viewer.on("readings", (readings) => {
    const { hasPicture, isPlaying, link } = viewer.state;
    showReadings(hasPicture && (isPlaying || link?.state === "open") ? readings : null);
  });
  viewer.watch((state) => {
    const { source, room } = state;
    const title = source.kind === "none" ? "telemesh" : `${source.name} · telemesh`;
    if (document.title !== title) document.title = title;
    setText(part("title"), source.kind === "none" ? "telemesh" : source.name);
    const badge = badgeOf(state);
    setText(part("badge"), badge);
    part("badge").hidden = badge === "";
    part("badge").classList.toggle("live", badge === "Live");
    button("return").hidden = !room || source.kind === "room";
  });
}
