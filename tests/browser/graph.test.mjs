// The golden motion graph in Chromium: two made walks at 1.3 m/s, on a mannequin.

import assert from "node:assert/strict";
import { copyFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";

import { launch, openPage, until } from "./browser.mjs";
import { fileUrl, run, scratch, serve } from "./program.mjs";

/** Runs in the page: whether the performer has walked farther than all stored frames reach. */
function hasWalkedFar() {
  const [{ box } = {}] = window.telemesh.performers();
  return box && Math.hypot(box.min[0], box.min[2]) > 12;
}

describe("a motion graph", () => {
  let browser;

  before(async () => {
    copyFileSync(new URL("../golden/graph-v1.tmv", import.meta.url), scratch("graph.tmv"));
    run("convert", "graph.tmv", "-o", "graph.html");
    browser = await launch();
  });
  after(() => browser?.close());

  it("plays without end, is followed, and goes to the clip that is chosen", async (t) => {
    const page = await openPage(t, browser, fileUrl("graph.html"));
    await until(page, () => window.telemesh.performers().length === 1);
    await page.evaluate(() => window.telemesh.speed(2));
    for (const [index, name] of ["walk", "quick"].entries()) {
      await page.getByRole("button", { name, exact: true }).click();
      await until(page, (clip) => window.telemesh.state().graphClip === clip, index);
    }
    await until(page, hasWalkedFar);
    await page.evaluate(() => window.telemesh.pause());
    await until(page, () => {
      const [{ box }] = window.telemesh.performers();
      const [x, , z] = window.telemesh.camera().target;
      return Math.hypot(box.min[0] + box.max[0] - 2 * x, box.min[2] + box.max[2] - 2 * z) < 0.5;
    });
  });

  it("overlays the two frames of a cell of its matrix, and plays on afterwards", async (t) => {
    const page = await openPage(t, browser, fileUrl("graph.html"));
    await page.getByRole("button", { name: "Matrix" }).click();
    const ring = await page.locator("#matrix-marks i").first().boundingBox();
    await page.mouse.click(ring.x + ring.width / 2, ring.y + ring.height / 2);
    await until(page, () => window.telemesh.performers()[0]?.track === "matrix");
    const [a, b] = await page.evaluate(() => window.telemesh.bones(-1));
    const gap = Math.max(...a.map((value, i) => Math.abs(value - b[i])));
    assert.ok(a.length > 60 && gap < 0.06, `the frames are ${gap} m apart`);
    assert.match(await page.locator("#matrix-legend").innerText(), /frame \d+.*frame \d+.*cm apart/s);

    await page.keyboard.press(" ");
    await until(page, () => window.telemesh.performers()[0]?.avatarCount === 1);
  });

  it("shows the best match on a page that has only a matrix", async (t) => {
    run("graph", "graph.tmv", "--length", "4", "-o", "walk.bvh");
    run("match", "walk.bvh", "-o", "matches.json", "--picture", "matrix.html");
    const page = await openPage(t, browser, fileUrl("matrix.html"));
    const { distanceM } = await until(page, () => window.telemesh.state().comparison);
    assert.ok(distanceM < 0.06);
    assert.ok(await page.locator("#matrix-cells").isVisible());
  });

  it("walks on in a room", async (t) => {
    const page = await openPage(t, browser, (await serve(t, "graph.tmv")).pageUrl());
    await until(page, hasWalkedFar);
  });
});
