// Deforming objects in Chromium: from a file, in a room, and bent by their cages.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";

import { launch, openPage, until, untilFrame } from "./browser.mjs";
import { readPly } from "./clip.mjs";
import { fileUrl, run, scratch, serve } from "./program.mjs";

const [RINGS, AROUND] = [60, 20];

/** An open tube, 1 m tall, whose top leans by `lean`. */
function writeTube(name, lean) {
  const lines = [];
  for (let i = 0; i < RINGS * AROUND; ++i) {
    const [y, turn] = [Math.floor(i / AROUND) / (RINGS - 1), (2 * Math.PI * i) / AROUND];
    lines.push(`v ${0.1 * Math.sin(turn) + lean * y * y} ${y} ${0.1 * Math.cos(turn)}`);
  }
  for (let i = 0; i < (RINGS - 1) * AROUND; ++i) {
    const next = i - (i % AROUND) + ((i + 1) % AROUND);
    lines.push(`f ${i + 1} ${next + 1} ${next + AROUND + 1} ${i + AROUND + 1}`);
  }
  writeFileSync(scratch(name), lines.join("\n"));
}

const untilWhole = (page) => until(page, () => window.telemesh.performers().find(({ share }) => share === 1));

const positionsOf = (page) =>
  page.evaluate(() => [...window.telemesh.mesh(window.telemesh.performers()[0].sender).positions]);

const xsOf = (positions) => [...positions].filter((_, i) => i % 3 === 0).sort((a, b) => a - b);

/** Waits until the object reaches to between these along x. */
const untilReach = (page, least, most) =>
  until(
    page,
    (range) => window.telemesh.performers().some(({ box }) => box.max[0] > range[0] && box.max[0] < range[1]),
    [least, most],
  );

describe("deforming objects", () => {
  let browser;
  const open = (t, url) => openPage(t, browser, url);

  before(async () => {
    mkdirSync(scratch("tube"));
    for (let number = 0; number < 10; ++number) writeTube(`tube/${number}.obj`, 0.04 * number);
    browser = await launch();
  });
  after(() => browser?.close());

  it("decode as they do natively, and are mixed between frames", async (t) => {
    run("spectral", "tube", "--harmonics", "30", "--max-error", "0.001", "-o", "tube.tmv");
    run("convert", "tube.tmv", "-o", "tube.html");
    run("convert", "tube.tmv", "--frames", "6", "-o", "tube.ply");
    const page = await open(t, fileUrl("tube.html"));
    await until(page, () => window.telemesh.performers().length > 0);
    await page.evaluate(() => [window.telemesh.pause(), window.telemesh.seek(200_000)]);
    await untilFrame(page, 6);
    await until(page, () => Math.abs(window.telemesh.performers()[0].box.max[0] - 0.34) < 0.002);
    await untilWhole(page);
    const [shown, native] = [xsOf(await positionsOf(page)), xsOf(readPly("tube.ply").positions)];
    assert.equal(shown.length, native.length);
    assert.ok(shown.every((x, i) => Math.abs(x - native[i]) < 1e-5));
    await page.evaluate(() => window.telemesh.seek(116_667));
    await untilReach(page, 0.238, 0.242);
  });

  it("play in a room, with fewer coefficients when the lighter level is pinned", async (t) => {
    const page = await open(t, (await serve(t, "tube", "--mode", "spectral")).pageUrl());
    await untilReach(page, 0.3, 0.6);
    await untilReach(page, 0, 0.2);
    assert.equal(await page.isVisible("#edits"), false);
    await page.selectOption("#mode", "light");
    await until(page, () => window.telemesh.performers()[0].track === "spectral-light");
    await untilReach(page, 0.3, 0.6);
  });

  it("bend for everyone as one viewer drags, with undo, reset and export", async (t) => {
    const tokens = ["--view-token", "a-token-for-viewing", "--send-token", "a-token-for-sending"];
    const url = (await serve(t, "tube/0.obj", "--mode", "spectral", ...tokens)).pageUrl();
    const ada = await open(t, `${url}#token=${tokens[3]}`);
    const ben = await open(t, `${url}#token=${tokens[3]}`);
    const guest = await open(t, `${url}#token=${tokens[1]}`);
    for (const page of [ada, ben, guest]) await untilWhole(page);
    const rest = await positionsOf(guest);
    const grab = async (page, point) => {
      await page.click("#edit");
      const handles = await until(page, () => window.telemesh.handles().length && window.telemesh.handles());
      const middle = [...handles].sort((a, b) => b.x - Math.abs(b.y - 260) - (a.x - Math.abs(a.y - 260)))[0];
      const handle = handles[point] ?? middle;
      await page.mouse.move(handle.x, handle.y);
      await page.mouse.down();
      return handle;
    };
    const { point, x, y } = await grab(ada);
    await ada.mouse.move(x + 120, y, { steps: 4 });
    await untilReach(guest, 0.13, 1);
    assert.equal(await guest.isVisible("#edits"), false);

    await grab(ben, point);
    assert.equal(await ben.evaluate((i) => window.telemesh.handles()[i].state, point), "taken");
    await ben.mouse.move(5, 260);
    await ben.mouse.up();
    await ada.mouse.up();
    await until(ada, () => window.telemesh.state().editing.canUndo);
    assert.equal(await ben.isDisabled("#undo"), true);

    const [download] = await Promise.all([ada.waitForEvent("download"), ada.click("#export")]);
    await download.saveAs(scratch("bent.glb"));
    run("info", "bent.glb", "--report", "bent.json");
    run("convert", "bent.glb", "-o", "bent.ply");
    assert.ok(readFileSync(scratch("bent.json"), "utf8").includes(`${2 * (RINGS - 1) * AROUND}`));
    assert.equal(xsOf(readPly("bent.ply").positions).at(-1), xsOf(await positionsOf(ada)).at(-1));

    await ben.click("#reset-shape");
    await untilReach(guest, 0, 0.101);
    await ben.click("#undo");
    await untilReach(guest, 0.13, 1);
    await ada.keyboard.press("z");
    await untilReach(guest, 0, 0.101);
    assert.deepEqual(await positionsOf(guest), rest);

    await ada.keyboard.down("Shift");
    await ada.mouse.move(2, 70);
    await ada.mouse.down();
    await ada.mouse.move(518, 260);
    await ada.mouse.up();
    for (const handle of await ada.evaluate(() => window.telemesh.handles())) {
      assert.equal(handle.state, handle.y >= 70 && handle.y <= 261 ? "picked" : "free");
    }
  });
});
