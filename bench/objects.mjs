// What deforming objects achieve in Chromium, on loopback.
//
//     TELEMESH_PROGRAM=build/bin/telemesh node bench/objects.mjs herd SEQUENCE
//     TELEMESH_PROGRAM=build/bin/telemesh node bench/objects.mjs drag MODEL

import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { launch, openPage, until, untilPerformers } from "../tests/browser/browser.mjs";
import { run, serve } from "../tests/browser/program.mjs";
import { quantile, withEndings } from "./measuring.mjs";

/** Runs in the page: notes each frame that is drawn in `window.drawn`. */
function noteFrames() {
  window.drawn = [];
  window.telemesh.onFrame((frame) => window.drawn.push({ ...frame, drawnMs: performance.timeOrigin + performance.now() }));
}

/** Runs in the page: makes drawing free, so that what is left is decoding. */
function skipDrawing() {
  WebGL2RenderingContext.prototype.drawElements = () => undefined;
}

async function herd(t, browser, sequence) {
  const SECONDS = 8;
  run("spectral", sequence, "-o", "one.tmv");
  run("convert", ...Array(6).fill("one.tmv"), "-o", "six.tmv");
  const url = (await serve(t, "six.tmv")).pageUrl();
  for (const isDrawn of [false, true]) {
    const page = await openPage(t, browser, url);
    if (!isDrawn) await page.evaluate(skipDrawing);
    await untilPerformers(page, 6);
    await sleep(10_000);
    await page.evaluate(noteFrames);
    await sleep(1000 * SECONDS);
    const drawn = await page.evaluate(() => window.drawn);
    await page.goto("about:blank");
    const shares = drawn.map(({ share }) => share);
    const frames = new Set(drawn.map(({ sender, number }) => `${sender} ${number}`)).size;
    console.log(
      `${isDrawn ? "drawn in software" : "not drawn"}: each has ${(drawn.length / 6 / SECONDS).toFixed(1)} ` +
        `pictures a second, of ${(frames / 6 / SECONDS).toFixed(1)} frames, with a share of ` +
        `${[0, 0.5, 1].map((at) => quantile(shares, at).toFixed(2)).join(", ")} (least, median, most)`,
    );
  }
}

async function drag(t, browser, model) {
  const url = (await serve(t, model, "--mode", "spectral")).pageUrl();
  const [editor, other] = [await openPage(t, browser, url), await openPage(t, browser, url)];
  for (const page of [editor, other]) await until(page, () => window.telemesh.performers()[0]?.share === 1);
  await editor.click("#edit");
  const handles = await until(editor, () => window.telemesh.handles().length && window.telemesh.handles());
  const { x, y } = [...handles].sort((a, b) => Math.hypot(a.x - 260, a.y - 260) - Math.hypot(b.x - 260, b.y - 260))[0];
  await editor.evaluate(() => {
    window.movedMs = [];
    addEventListener("pointermove", ({ buttons }) => buttons && window.movedMs.push(performance.timeOrigin + performance.now()), true);
  });
  await other.evaluate(noteFrames);
  await editor.mouse.move(x, y);
  await editor.mouse.down();
  for (let step = 1; step <= 60; ++step) {
    await sleep(250);
    await editor.mouse.move(x + 60 * Math.sin(step), y + 60 * Math.cos(step));
  }
  await sleep(500);
  const drawn = await other.evaluate(() => window.drawn);
  const moves = await editor.evaluate(() => window.movedMs);
  for (const what of ["decodedMs", "drawnMs"]) {
    const delays = moves.map((movedMs) => drawn.find(({ decodedMs }) => decodedMs > movedMs)[what] - movedMs);
    const [median, most, longest] = [0.5, 0.95, 1].map((at) => quantile(delays, at).toFixed(0));
    console.log(`${what}: a median of ${median} after the move, ${most} at 95 %, and at most ${longest}`);
  }
}

const [name, path] = process.argv.slice(2);
const measure = { herd, drag }[name];
if (!path || !measure) {
  console.error("usage: node bench/objects.mjs herd SEQUENCE | drag MODEL");
  process.exit(2);
}
const browser = await launch();
try {
  await withEndings((t) => measure(t, browser, resolve(path)));
} finally {
  await browser.close();
}
