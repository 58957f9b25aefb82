import { errorText } from "../../error_text";
import { isOffered } from "../scene/immersion";
import { canPlaySound } from "../sound/loudspeaker";
import { canSpeak } from "../sound/microphone";
import type { Viewer } from "../viewer";
import { button, part, setIcon, setPressed } from "./dom";

function toggleFullscreen(): Promise<void> {
  return document.fullscreenElement
    ? document.exitFullscreen()
    : document.documentElement.requestFullscreen();
}

/** The buttons for sound, the recording and the view. Each shows only where it can work. */
export function bindTools(viewer: Viewer): void {
  const onClick = (id: string, failure: string, action: () => Promise<void>) => {
    button(id).onclick = () =>
      action().catch((error: unknown) => viewer.tell(id, `${failure}: ${errorText(error)}`));
  };
  onClick("sound", "The sound cannot start", () => viewer.listen(!viewer.state.isListening));
  onClick("fullscreen", "The page cannot fill the screen", toggleFullscreen);
  for (const mode of ["immersive-vr", "immersive-ar"] as const) {
    onClick(mode, "WebXR cannot start", () => viewer.stage.immersion.toggle(mode));
    void isOffered(mode).then((is) => (button(mode).hidden = !is));
  }
  button("microphone").onclick = () => (viewer.state.microphone === "off" ? viewer.speak() : viewer.hush());
  button("recording").onclick = () => viewer.openRecording();
  button("skeletons").onclick = () => viewer.showSkeletons(!viewer.state.showsSkeletons);
  button("reset-view").onclick = () => viewer.stage.resetView();

  viewer.watch(({ hasSkeletons, showsSkeletons }) => {
    button("skeletons").hidden = !hasSkeletons;
    setPressed(button("skeletons"), showsSkeletons);
  });
  viewer.watch(({ link, clip, hasPicture, isListening, microphone, isFetchingRecording }) => {
    const room = link?.state === "open" ? link : null;
    // A microphone that is on can always be turned off, even while the connection is lost.
    const isSpeaking = microphone !== "off";
    part("tools").hidden = !room && !clip && !hasPicture && !isSpeaking;
    button("sound").hidden = !canPlaySound() || !(room ?? clip?.hasAudio);
    setPressed(button("sound"), isListening);
    setIcon("sound-icon", isListening ? "sound" : "muted");
    button("microphone").hidden = !isSpeaking && !(canSpeak() && room?.maySend);
    setPressed(button("microphone"), isSpeaking);
    button("reset-view").hidden = !hasPicture;
    button("fullscreen").hidden = !document.fullscreenEnabled || !(hasPicture || document.fullscreenElement);
    button("recording").hidden = !room?.hasRecording;
    button("recording").disabled = isFetchingRecording;
  });
}
