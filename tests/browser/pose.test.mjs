// Posed stored meshes in Chromium: a .tmv of poses, and the modes of a room.

import assert from "node:assert/strict";
import { after, before, describe, it } from "node:test";

import { launch, openPage, until, untilFrame } from "./browser.mjs";
import { assertAgreesWithRender } from "./pictures.mjs";
import { fileUrl, run, serve } from "./program.mjs";
import { serveBehindShapedLink } from "./shaped_link.mjs";

const untilPosed = (page) =>
  until(page, () => window.telemesh.performers().find(({ storedMeshes }) => storedMeshes.length > 0));

const untilMode = (page, mode) => page.locator(`#mode-name[data-mode="${mode}"]`).innerText();

describe("poses", () => {
  let browser;
  const open = (t, url) => openPage(t, browser, url);

  before(async () => {
    run("simulate", "-o", "take", "--frames", "0:20", "--sensor", "kinect1");
    run("reconstruct", "take", "-o", "clip.tmv", "-r", "6", "--skeleton");
    browser = await launch();
  });
  after(() => browser?.close());

  it("play from a file as the native program draws them", async (t) => {
    run("convert", "clip.tmv", "--codec", "pose", "-o", "poses.tmv");
    run("convert", "poses.tmv", "-o", "poses.html");
    const page = await open(t, fileUrl("poses.html"));
    await untilPosed(page);
    await page.evaluate(() => [window.telemesh.pause(), window.telemesh.seek(1e7)]);
    const { track, hasColor } = await untilFrame(page, 19);
    assert.deepEqual([track, hasColor], ["pose", true]);
    await assertAgreesWithRender(t, page, "poses.tmv", 19);
    for (const look of ["Shaded", "Wireframe"]) await page.getByText(look).click();
  });

  it("take turns with meshes as the user pins a mode, and the figure is never gone", async (t) => {
    const server = await serve(t, "clip.tmv");
    const page = await open(t, server.pageUrl());
    await until(page, () => window.telemesh.performers().some(({ triangleCount }) => triangleCount > 0));
    await page.selectOption("#mode", "poses");
    await untilPosed(page);
    assert.equal(await untilMode(page, "poses"), "Poses");
    assert.equal(await page.evaluate(() => window.telemesh.state().viewers), 1);

    await page.evaluate(() => {
      window.blanks = 0;
      const look = () => {
        if (!window.telemesh.performers().some(({ triangleCount }) => triangleCount > 0)) ++window.blanks;
        requestAnimationFrame(look);
      };
      look();
    });
    for (const [mode, name] of [
      ["light", "Lighter meshes"],
      ["poses", "Poses"],
      ["full", "Full meshes"],
    ]) {
      await page.selectOption("#mode", mode);
      await page.locator("#mode-name", { hasText: name }).waitFor();
    }
    assert.equal(await page.evaluate(() => window.blanks), 0);
    assert.equal(await page.isVisible("#status"), false);
  });

  it("take over by themselves when a real link shrinks, and give way when it grows", async (t) => {
    const link = await serveBehindShapedLink(t, "clip.tmv");
    if (!link) return t.skip("this machine cannot make network namespaces");
    const { page, shape, enter } = link;
    const untilMany = (pattern) =>
      until(
        page,
        (source) => {
          const last = window.drawn.slice(-20);
          const fits = ({ track, hasColor }) => hasColor && new RegExp(source).test(track);
          return last.length === 20 && last.every(fits);
        },
        pattern,
      );
    await shape(20e6, 0.01);
    await enter();
    await untilMany("^mesh");
    await shape(150e3, 0.01);
    await untilMany("^pose");
    assert.equal(await page.isVisible("#status"), false);
    await shape(20e6, 0.01);
    await untilMany("^mesh");
  });
});
