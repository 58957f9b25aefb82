import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { it } from "node:test";

import { until, untilPerformers, untilStatus } from "./browser.mjs";
import { run, scratch } from "./program.mjs";
import { CAMERAS, SEND_TOKEN, startMaster, VIEW_TOKEN } from "./shoot.mjs";

/** Waits until there are `count` such canvases, each with a picture of many colours. */
function untilPictures(page, selector, count) {
  return until(
    page,
    ([query, n]) => {
      const pictures = [...document.querySelectorAll(query)].filter((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return canvas.checkVisibility() && new Set(new Uint32Array(data.buffer)).size > 3;
      });
      return pictures.length === n;
    },
    [selector, count],
  );
}

const untilText = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const untilInSync = (page, count) => untilText(page, "#camera-summary", `${count} of ${count} in sync`);
const untilRecorded = (page, count) =>
  page.locator(".recorded", { hasText: /^([3-9]|\d\d+) frames/ }).nth(count - 1).waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export function shootTests(open) {
  it("admits only the token for sending", async (t) => {
    const master = await startMaster(t);
    const page = await open(t, master.pageUrl(""));
    await untilStatus(page, "token-needed");
    await page.keyboard.type(`${VIEW_TOKEN}\n`);
    await untilStatus(page, "token-wrong");
    assert.equal(await page.isVisible("#desk"), false);
    await page.keyboard.type(`${master.pageUrl()}\n`);
    await untilText(page, "#no-cameras", "telemesh node 'ws://");
    await page.reload();
    await untilText(page, "#title", master.folder);
    assert.equal(await page.isEnabled("#record"), false);
    assert.equal(await page.isVisible("#room-link"), false);
  });

  it("runs a shoot: pictures, the empty stage, calibration and a take", async (t) => {
    const master = await startMaster(t);
    const inShoot = (path) => scratch(`${master.folder}/${path}`);
    for (const camera of CAMERAS) master.startNode(camera);
    const page = await open(t, master.pageUrl());
    await untilInSync(page, CAMERAS.length);
    await untilPictures(page, "canvas.color", CAMERAS.length);
    await press(page, "Depth");
    await untilPictures(page, "canvas.depth", CAMERAS.length);
    await untilPictures(page, "canvas.plan", 1);
    assert.deepEqual(await page.locator("#plan text").allTextContents(), CAMERAS);
    await untilText(page, "#disk", /\d+ (min|h) of disk left/);

    await press(page, "Capture the empty stage");
    await page.waitForSelector("#outcome.good");
    await untilText(page, "#stage-count", "Done");
    for (const camera of CAMERAS) assert.ok(existsSync(inShoot(`stage/${camera}.png`)), camera);

    await press(page, "Calibrate");
    await page.waitForSelector("#task");
    await page.waitForSelector("#outcome");
    assert.match(await page.innerText("#outcome"), /^Done.*cam2/s);
    await untilPictures(page, "canvas.overlay", 1);
    assert.equal(JSON.parse(readFileSync(inShoot("rig.json"))).cameras.length, CAMERAS.length);

    await page.fill("#take-name", "dance");
    await page.keyboard.press("Enter");
    await untilText(page, ".recording #running-name", "dance");
    await untilRecorded(page, CAMERAS.length);
    assert.match(await page.title(), /Recording dance/);
    assert.equal(await page.isEnabled("#calibrate"), false);
    await page.waitForSelector("#record:focus[aria-disabled=false]");
    await page.keyboard.press("Enter");
    await untilText(page, ".take[data-state=gathered]", "dance");
    for (const camera of CAMERAS) assert.ok(existsSync(inShoot(`dance/${camera}.mkv`)), camera);
    run("reconstruct", inShoot("dance"), "-r", "5", "-o", "dance.tmv");
    assert.equal(await page.inputValue("#take-name"), "dance-2");

    await page.fill("#take-name", "dance");
    await press(page, "Record");
    await untilText(page, "#refusal", "dance");
  });

  it("keeps names as text, and finishes a take without a lost camera", async (t) => {
    // A name may not hold angle brackets, but markup would still change these.
    const [camera, take] = ["&lt;b&gt;' onclick='é", "&amp; `a` ${1}"];
    const master = await startMaster(t);
    master.startNode("cam0");
    const node = master.startNode("cam1", camera);
    const page = await open(t, master.pageUrl());
    await untilInSync(page, 2);
    assert.deepEqual((await page.locator(".camera h3").allTextContents()).sort(), [camera, "cam0"]);
    await untilPictures(page, "canvas.color", 2);

    await page.fill("#take-name", "../<img src=x>");
    await press(page, "Record");
    await untilText(page, "#refusal", "name");
    await page.fill("#take-name", take);
    await press(page, "Record");
    await untilRecorded(page, 2);
    assert.equal(await page.textContent("#running-name"), take);
    assert.equal(await page.isVisible("#refusal"), false);

    await node.stop();
    await untilText(page, "#warnings", `${camera} is lost`);
    await press(page, "Stop");
    await press(page, `Give up ${camera} in ${take}`);
    await press(page, "Finish the take");
    await untilText(page, ".take[data-state=gathered]", take);
    assert.ok(existsSync(scratch(`${master.folder}/${take}/cam0.mkv`)));
  });

  it("says when the master is lost, and finds the running take again", async (t) => {
    const master = await startMaster(t);
    master.startNode("cam0");
    const page = await open(t, master.pageUrl());
    await untilInSync(page, 1);
    await press(page, "Record");
    await untilRecorded(page, 1);
    await master.stop();
    await untilStatus(page, "lost");
    await master.restart();
    await press(page, "Stop");
    await untilText(page, ".take[data-state=gathered]", "take-01");
    assert.equal(await page.inputValue("#take-name"), "take-02");
  });

  it("leads from a live master to its room, without the token for sending", async (t) => {
    const master = await startMaster(t, { isLive: true });
    for (const camera of CAMERAS) master.startNode(camera);
    const page = await open(t, master.pageUrl());
    await untilInSync(page, CAMERAS.length);
    await untilPictures(page, "canvas.color", CAMERAS.length);
    await press(page, "Record");
    await untilRecorded(page, CAMERAS.length);
    await press(page, "Stop");
    await untilText(page, ".take[data-state=gathered]", "take-01");

    const [room] = await Promise.all([page.context().waitForEvent("page"), page.click("#room-link")]);
    await room.waitForLoadState();
    assert.ok(!room.url().includes(SEND_TOKEN));
    assert.ok((await untilPerformers(room, 1))[0].triangleCount > 100);
  });
}
