// Moves through `clip.tmv`, or a copy of it, on the page's timeline.

import { until, untilFrame } from "./browser.mjs";
import { readClip } from "./clip.mjs";

/** Of each frame, from the first. */
function timesUs() {
  const { frames } = readClip("clip.tmv");
  return frames.map(({ timestampUs }) => timestampUs - frames[0].timestampUs);
}

export function seekTo(page, number) {
  return page.fill("#seek", String(timesUs()[number]));
}

/** The performer, once the page rests on this frame with no other on its way. */
export async function pauseAt(page, number) {
  await until(page, () => window.telemesh.state().hasPicture);
  await page.evaluate(() => window.telemesh.pause());
  const { timeUs } = await until(page, () => !window.telemesh.state().isPlaying && window.telemesh.state());
  const pausedAt = timesUs().findLastIndex((frameUs) => frameUs <= timeUs);
  await untilFrame(page, pausedAt);
  await seekTo(page, number);
  return untilFrame(page, number);
}
