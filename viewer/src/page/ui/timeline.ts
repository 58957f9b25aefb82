import type { Viewer } from "../viewer";
import { button, input, part, setIcon, setPressed, setText } from "./dom";

/** In the order in which the button goes through them. */
const SPEEDS = [1, 0.5, 0.25, 0.1, 4, 2];

/** As 1:07.3. */
function timeText(timeUs: number): string {
  const tenths = Math.round(timeUs / 1e5);
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}

/** Play, seek, speed and repeat, for a clip of more than one frame. */
export function bindTimeline(viewer: Viewer): void {
  const slider = input("seek");
  /** A clip holds still under a finger, and then goes on if it was playing. */
  let drag: { wasPlaying: boolean } | null = null;

  button("play").onclick = () => viewer.control({ type: "play", isPlaying: !viewer.state.isPlaying });
  button("loop").onclick = () => viewer.control({ type: "loop", isOn: !viewer.state.isLooping });
  button("speed").onclick = () => {
    viewer.control({ type: "speed", factor: SPEEDS[SPEEDS.indexOf(viewer.state.speed) + 1] ?? 1 });
  };
  slider.oninput = () => viewer.control({ type: "seek", timeUs: slider.valueAsNumber });
  slider.onpointerdown = () => {
    drag = { wasPlaying: viewer.state.isPlaying };
    viewer.control({ type: "play", isPlaying: false });
  };
  const release = () => {
    if (drag?.wasPlaying) viewer.control({ type: "play", isPlaying: true });
    drag = null;
  };
  addEventListener("pointerup", release);
  addEventListener("pointercancel", release);
  slider.onkeydown = (event) => {
    const frames = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 }[event.key];
    if (frames === undefined) return;
    event.preventDefault();
    viewer.control({ type: "step", frames });
  };

  viewer.watch(({ clip, timeUs, isPlaying, isLooping, speed }) => {
    part("timeline").hidden = !clip?.durationUs;
    if (!clip?.durationUs) return;
    const isEndless = clip.durationUs === Infinity;
    part("timeline").classList.toggle("endless", isEndless);
    slider.hidden = button("loop").hidden = isEndless;
    slider.max = String(clip.durationUs);
    if (!drag) slider.valueAsNumber = timeUs;
    slider.style.setProperty("--played", `${(100 * timeUs) / clip.durationUs}%`);
    slider.setAttribute("aria-valuetext", timeText(timeUs));
    setText(part("time"), `${timeText(timeUs)} / ${isEndless ? "∞" : timeText(clip.durationUs)}`);
    setIcon("play-icon", isPlaying ? "pause" : "play");
    button("play").title = isPlaying ? "Pause (Space)" : "Play (Space)";
    setText(button("speed"), `${speed}×`);
    setPressed(button("loop"), isLooping);
  });
}
