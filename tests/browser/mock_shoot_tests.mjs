import assert from "node:assert/strict";
import { it } from "node:test";

import { mockCamera, mockMaster } from "./mock_master.mjs";
import { PATIENCE_MS } from "./program.mjs";
import { startMaster } from "./shoot.mjs";

export function mockShootTests(open) {
  const bounded = { timeout: 2 * PATIENCE_MS };

  async function openMocked(t, changes, options) {
    const page = await open(t, (await startMaster(t)).pageUrl(), options);
    const master = await mockMaster(page, changes);
    await page.reload();
    await page.waitForSelector(".camera");
    return { page, master };
  }

  it("locks the exposure of the cameras that can", bounded, async (t) => {
    const cameras = ["auto", "auto", "none"].map((exposure, k) => mockCamera(`cam${k}`, { exposure }));
    const { page, master } = await openMocked(t, { cameras });
    const lock = (name, pressed) => page.getByRole("button", { name, pressed });
    assert.equal(await lock("Lock exposure of").count(), 2);
    await lock("Lock exposure of cam1", false).click();
    assert.deepEqual(await master.nextCommand(), { type: "lock_exposure", camera: "cam1", locked: true });
    cameras[1].exposure = "locked";
    await lock("Lock exposure of cam1", true).click();
    assert.deepEqual(await master.nextCommand(), { type: "lock_exposure", camera: "cam1", locked: false });
    await lock("Lock all", false).click();
    assert.deepEqual(await master.nextCommand(), { type: "lock_exposure", camera: "", locked: true });
  });

  it("offers to forget a lost camera, and no other", bounded, async (t) => {
    const cameras = ["connected", "silent", "lost"].map((state, k) => mockCamera(`cam${k}`, { state }));
    const { page, master } = await openMocked(t, { cameras });
    await page.getByRole("button", { name: "Forget" }).click();
    assert.deepEqual(await master.nextCommand(), { type: "forget_camera", camera: "cam2" });
  });

  it("copies a node's whole command, over plain HTTP too, and never shows its token", bounded, async (t) => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const { page, master } = await openMocked(t, { cameras: [mockCamera("cam0")] }, { permissions });
    for (const host of ["secure", "plain"]) {
      const link = `wss://${host}/rooms/main#token=secret&fingerprint=ab12`;
      Object.assign(master.shoot, { cameras: [], node_link: link });
      await page.waitForSelector(`#node-command:has-text("${host}")`);
      await page.click("#copy-node-command");
      await page.waitForSelector("#copy-outcome:has-text('with the token')");
      const copied = await page.evaluate(() => navigator.clipboard.readText());
      assert.equal(copied, `telemesh node '${link}' --source SOURCE`);
      assert.doesNotMatch(await page.content(), /secret/);
      await page.locator("#copy-node-command").blur();
      await page.evaluate(() => {
        navigator.clipboard.writeText = undefined;
      });
    }
  });

  it("calibrates by the chosen method, and shows progress and a refusal", bounded, async (t) => {
    const { page, master } = await openMocked(t, { cameras: [mockCamera("cam0")] });
    await page.selectOption("#method", "board");
    await page.check("#afresh");
    await page.click("#calibrate");
    assert.deepEqual(await master.nextCommand(), { type: "calibrate", from: "board", afresh: true });
    master.shoot.task = { name: "calibrate", text: "Filming the board", share: 0.25 };
    await page.waitForSelector("#task progress[value='0.25']");
    assert.equal(await page.isEnabled("#record"), false);
    Object.assign(master.shoot, { task: null, outcome: { is_good: false, text: "No camera sees it." } });
    assert.match(await page.locator("#outcome.bad:visible").innerText(), /No camera sees it/);
  });

  it("draws a camera where it stands, facing its way, to the scale shown", bounded, async (t) => {
    const cameras = [mockCamera("cam0", { position: [2, -1], direction: [0, 1], dropped: 7 })];
    const { page } = await openMocked(t, { cameras, plan: { left: -4, top: -2, size: 8, shared_m2: 3 } });
    const plan = await page.locator("#plan-drawing").boundingBox();
    // Found and read in one step, since the page draws its markers anew at each report.
    const { a, b, e, f } = await page.evaluate(() => {
      const matrix = document.querySelector(".marker").getScreenCTM();
      return { a: matrix.a, b: matrix.b, e: matrix.e, f: matrix.f };
    });
    const pixelsPerMetre = (await page.locator("#scale").boundingBox()).width / 2;
    assert.equal(await page.innerText("#scale"), "2 m");
    assert.ok(Math.hypot(e - plan.x - 6 * pixelsPerMetre, f - plan.y - pixelsPerMetre) < 1);
    assert.ok(b > 0 && Math.abs(a) < 1e-6);
    assert.equal(await page.innerText("dd.dropped.bad"), "7");
  });

  it("shows any text as text, and keeps warnings and the bar on a phone's screen", bounded, async (t) => {
    const text = `<img src=x onerror=alert(1)>${"W".repeat(90)}`;
    const camera = { device: text, trouble: text, position: [0, 0], disk_minutes: 3.9 };
    const gathering = { state: "gathering", share: 0, waiting_for: [`${text}2`], note: text };
    const take = { name: text, seconds: 3725, ...gathering };
    const shoot = {
      folder: text,
      is_live: true,
      viewer_link: "javascript:alert(1)",
      cameras: [mockCamera(text, camera)],
      plan: { left: -3, top: -3, size: 6, shared_m2: 3 },
      take,
      takes: [take],
      outcome: { is_good: true, text },
      warnings: [text],
    };
    const { page, master } = await openMocked(t, shoot, { viewport: { width: 360, height: 640 } });
    master.sendPicture(0, text, Buffer.from("no picture"));
    assert.equal(await page.locator("img").count(), 1);
    for (const selector of ["#title", ".camera h3", ".device", ".take h3", ".note", "#outcome-text"]) {
      assert.equal(await page.textContent(selector), text);
    }
    assert.equal(await page.isVisible("#room-link"), false);
    assert.equal(await page.innerText("#running-time"), "1:02:05");
    assert.equal(await page.innerText("#disk.bad"), "3 min of disk left");
    assert.equal(await page.locator("#warnings > div").count(), 3);

    await page.locator(".take").scrollIntoViewIfNeeded();
    for (const selector of ["#warnings", "#record", ".camera", ".take"]) {
      const { x, y, width, height } = await page.locator(selector).boundingBox();
      assert.ok(x >= 0 && x + width <= 360, selector);
      assert.ok(selector.startsWith(".") || (y >= 0 && y + height <= 640), selector);
    }
  });
}
