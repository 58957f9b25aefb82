// Compares what the page shows with what `telemesh render` draws.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import { viewerPackage } from "./browser.mjs";
import { run, scratch } from "./program.mjs";

const { PNG } = viewerPackage("pngjs");
const PITCH_DEG = 5;

/** The mean difference of the channels of two pixels. */
function distance(a, i, b, j) {
  return [0, 1, 2].reduce((sum, c) => sum + Math.abs(a.data[4 * i + c] - b.data[4 * j + c]), 0) / 3;
}

/** The overlap of two silhouettes, and the mean difference of their colours away from the edges. */
function compare(a, b) {
  const { width, height } = a;
  assert.deepEqual([b.width, b.height], [width, height]);
  const pixels = [...Array(width * height).keys()];
  const covers = pixels.map((i) => [a, b].filter((picture) => distance(picture, i, picture, 0) > 4).length);
  const both = pixels.filter((i) => covers[i] === 2);
  const inner = both.filter((i) => [-1, 1, -width, width].every((step) => covers[i + step] === 2));
  return {
    overlap: both.length / covers.filter((count) => count > 0).length,
    difference: inner.reduce((sum, i) => sum + distance(a, i, b, i), 0) / inner.length,
  };
}

/** How the page's screenshot differs from the render of a clip's frame. */
export async function differenceFromRender(page, clip, frame, { yawDeg = 30, shading = "color" } = {}) {
  const { width, height } = page.viewportSize();
  const view = ["--views", "1", "--size", `${width}x${height}`, `--yaw=${yawDeg}`, `--pitch=${PITCH_DEG}`];
  run("render", clip, "-o", "render.png", "--frames", `${frame}:${frame + 1}`, "--shading", shading, ...view);
  await page.evaluate((angles) => window.telemesh.viewAsRender(...angles), [yawDeg, PITCH_DEG]);
  const screenshot = await page.screenshot();
  await page.evaluate(() => window.telemesh.resetView());
  return compare(PNG.sync.read(screenshot), PNG.sync.read(readFileSync(scratch("render.png"))));
}

/** The two rasterisers differ at edges, and in how they filter colour: by a few levels of 255. */
export async function assertAgreesWithRender(t, page, clip, frame, options) {
  const { overlap, difference } = await differenceFromRender(page, clip, frame, options);
  t.diagnostic(
    `silhouettes overlap by ${overlap.toFixed(3)}, and colours differ by ${difference.toFixed(2)}`,
  );
  assert.ok(overlap > 0.97, `the silhouettes overlap by only ${overlap}`);
  assert.ok(difference < 5, `the colours differ by ${difference} levels`);
}
