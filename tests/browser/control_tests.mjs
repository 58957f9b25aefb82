import assert from "node:assert/strict";
import { it } from "node:test";

import { pauseAt } from "./playback.mjs";
import { fileUrl } from "./program.mjs";

const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };

/** The camera as it stands at the next refresh. */
async function poseOf(page) {
  const { position, target } = await page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    return window.telemesh.camera();
  });
  const [x, y, z] = position.map((value, axis) => value - target[axis]);
  return { yaw: Math.atan2(x, z), distance: Math.hypot(x, y, z), target };
}

/** Which of orbit, zoom and pan an action brings about. */
async function effectsOf(page, action) {
  await page.evaluate(() => window.telemesh.resetView());
  const before = await poseOf(page);
  await action();
  const after = await poseOf(page);
  return [
    Math.abs(after.yaw - before.yaw) > 0.05 && "orbit",
    after.distance < 0.95 * before.distance && "closer",
    after.distance > 1.05 * before.distance && "farther",
    Math.hypot(...after.target.map((value, axis) => value - before.target[axis])) > 0.05 && "pan",
  ].filter(Boolean);
}

async function openPaused(t, open, options) {
  const page = await open(t, fileUrl("clip.html"), options);
  await pauseAt(page, 0);
  return page;
}

export function controlTests(open) {
  it("orbits, pans and zooms by mouse and by keys", async (t) => {
    const page = await openPaused(t, open);
    const drag = (button) => async () => {
      await page.mouse.move(300, 200);
      await page.mouse.down({ button });
      await page.mouse.move(360, 200);
      await page.mouse.up({ button });
    };
    const press = (key) => () => page.keyboard.press(key);
    assert.deepEqual(await effectsOf(page, drag("left")), ["orbit"]);
    assert.deepEqual(await effectsOf(page, drag("right")), ["pan"]);
    assert.deepEqual(await effectsOf(page, () => page.mouse.wheel(0, -400)), ["closer"]);
    assert.deepEqual(await effectsOf(page, press("ArrowLeft")), ["orbit"]);
    assert.deepEqual(await effectsOf(page, press("Shift+ArrowUp")), ["pan"]);
    assert.deepEqual(await effectsOf(page, press("+")), ["closer"]);
    assert.deepEqual(await effectsOf(page, press("-")), ["farther"]);
  });

  it("orbits, pans and zooms by touch, and fits a phone", async (t) => {
    const page = await openPaused(t, open, PHONE);
    const devTools = await page.context().newCDPSession(page);
    const swipe = (from, to) => async () => {
      for (const [type, columns] of Object.entries({ touchStart: from, touchMove: to, touchEnd: [] })) {
        const touchPoints = columns.map((x, id) => ({ x, y: 300, id }));
        await devTools.send("Input.dispatchTouchEvent", { type, touchPoints });
      }
    };
    assert.deepEqual(await effectsOf(page, swipe([120], [200])), ["orbit"]);
    assert.deepEqual(await effectsOf(page, swipe([60, 200], [100, 240])), ["pan"]);
    assert.ok((await effectsOf(page, swipe([140, 200], [100, 240]))).includes("closer"));

    await page.getByRole("button", { name: "Cameras" }).tap();
    const buttons = await page.locator("button:visible").all();
    assert.ok(buttons.length > 12);
    for (const button of buttons) {
      const { x, y, width, height } = await button.boundingBox();
      assert.ok(x >= 0 && y >= 0 && x + width <= 360 && y + height <= 640 && Math.min(width, height) >= 36);
    }
  });

  it("draws each view, and a camera alone, differently", async (t) => {
    const page = await openPaused(t, open);
    const pictures = new Set();
    const addPicture = async () => {
      await page.evaluate(() => window.telemesh.viewAsRender(30, 5));
      pictures.add((await page.screenshot()).toString("base64"));
      await page.evaluate(() => window.telemesh.resetView());
    };
    // A camera whose image went missing would look like this one, which the clip lacks.
    await page.evaluate(() => window.telemesh.look("cameras", 7));
    await addPicture();
    const names = ["Textured", "Shaded", "Wireframe", "Cameras", "1", "2", "5"];
    for (const name of names) {
      await page.getByRole("button", { name, exact: true }).click();
      await addPicture();
    }
    assert.equal(pictures.size, 1 + names.length);
  });
}
