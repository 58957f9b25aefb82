import assert from "node:assert/strict";
import { it } from "node:test";

import { dropFile, until, untilFrame, untilPerformers, untilStatus } from "./browser.mjs";
import { beginningOfGroup, FRAME_COUNT, readClip, readPly } from "./clip.mjs";
import { assertAgreesWithRender, differenceFromRender } from "./pictures.mjs";
import { pauseAt, seekTo } from "./playback.mjs";
import { fileUrl, run, scratch } from "./program.mjs";

export function clipTests(open) {
  it("plays from one HTML file on disk, and starts again at the end", async (t) => {
    const page = await open(t, fileUrl("clip.html"));
    await page.evaluate(() => {
      window.drawn = [];
      window.telemesh.onFrame((frame) => window.drawn.push(frame));
    });
    const drawn = await until(page, () => {
      const steps = window.drawn.slice(1).map(({ number }, i) => number - window.drawn[i].number);
      return steps.some((step) => step > 0) && steps.some((step) => step < 0) && window.drawn;
    });
    assert.ok(drawn.every(({ hasColor, triangleCount }) => hasColor && triangleCount > 1000));
    assert.match(await page.innerText("#title"), /^clip/);
  });

  it("seeks by the timeline, and steps by keys across a key frame", async (t) => {
    const { frames } = readClip("clip.tmv");
    const key = frames.findLast(({ isKey }) => isKey).number;
    assert.ok(key > 0, "the clip has only one group");
    const page = await open(t, fileUrl("clip.html"));
    await page.getByTitle("Pause").click();
    for (const number of [FRAME_COUNT - 1, 7, 21, key]) {
      await seekTo(page, number);
      assert.ok((await untilFrame(page, number)).hasColor);
    }
    await page.keyboard.press(",");
    await untilFrame(page, key - 1);
    await assertAgreesWithRender(t, page, "clip.tmv", key - 1);
    await page.keyboard.press(".");
    await untilFrame(page, key);
  });

  it("shows what `telemesh render` draws from the same view", async (t) => {
    const page = await open(t, fileUrl("clip.html"), { viewport: { width: 480, height: 800 } });
    await pauseAt(page, 17);
    await assertAgreesWithRender(t, page, "clip.tmv", 17, { yawDeg: 40 });
    await assertAgreesWithRender(t, page, "clip.tmv", 17, { yawDeg: 200 });
    const { overlap } = await differenceFromRender(page, "clip.tmv", 0);
    assert.ok(overlap < 0.9, "the comparison cannot tell two frames apart");

    await page.getByRole("button", { name: "Shaded" }).click();
    await assertAgreesWithRender(t, page, "clip.tmv", 17, { shading: "clay" });
    const { difference } = await differenceFromRender(page, "clip.tmv", 17);
    assert.ok(difference > 20, "the comparison cannot tell clay from colour");
  });

  it("decodes the same meshes as the native program", async (t) => {
    run("convert", "clip.tmv", "-o", "native_%06d.ply", "--frames", "0:1,13:14,35:36");
    const page = await open(t, fileUrl("clip.html"));
    for (const number of [0, 13, 35]) {
      const { sender } = await pauseAt(page, number);
      const mesh = await page.evaluate((id) => {
        const { positions, indices } = window.telemesh.mesh(id);
        return { positions: [...positions], indices: [...indices] };
      }, sender);
      const native = readPly(`native_${String(number).padStart(6, "0")}.ply`);
      assert.ok(native.indices.length > 3000);
      assert.deepEqual(mesh.indices, native.indices);
      // The PLY writer may change the last bit of the first coordinate.
      assert.ok(Math.abs(mesh.positions[0] - native.positions[0]) < 1e-6);
      assert.deepEqual(mesh.positions.slice(1), native.positions.slice(1));
    }
  });

  it("plays the sound only once it is asked for", async (t) => {
    const page = await open(t, fileUrl("clip.html"));
    await until(page, () => window.telemesh.state().timeUs > 200_000);
    assert.equal(await page.evaluate(() => window.telemesh.state().sound.packets), 0);
    await page.click("#sound");
    await until(
      page,
      () => window.telemesh.state().sound.packets > 25 && window.telemesh.state().sound.peak > 0.01,
    );
  });

  it("without H.264, shows the shape and says how to get JPEG colour", async (t) => {
    const page = await open(t, fileUrl("clip.html"), { hasH264: false });
    assert.equal((await pauseAt(page, 5)).hasColor, false);
    assert.equal(await page.innerText("#notices code"), "telemesh convert IN.tmv -o OUT.tmv --color jpeg");

    run("convert", "clip.tmv", "-o", "jpeg.tmv", "--color", "jpeg");
    await page.setInputFiles("#file", scratch("jpeg.tmv"));
    await until(page, () => window.telemesh.performers()[0]?.hasColor);
    assert.equal((await pauseAt(page, 9)).track, "mesh-jpeg");
    await assertAgreesWithRender(t, page, "jpeg.tmv", 9);
    assert.equal(await page.innerText("#notices"), "");
  });

  it("says why a file cannot be played, and then plays a good one", async (t) => {
    const { bytes } = readClip("clip.tmv");
    const page = await open(t, fileUrl("clip.html"));
    for (const [content, reason] of [
      [Buffer.alloc(0), /is empty/],
      [Buffer.from("ply\nformat ascii 1.0\n"), /not a telemesh stream/],
      [bytes.subarray(0, 11), /cut off or damaged in its first 16 bytes/],
      [bytes.subarray(0, 60), /is cut off/],
    ]) {
      await dropFile(page, "bad.tmv", content);
      await page.locator('#status[data-state="unreadable"]', { hasText: reason }).waitFor();
      await untilPerformers(page, 0);
    }
    assert.match(await untilStatus(page, "unreadable"), /cannot be played/);
    await dropFile(page, "good.tmv", bytes);
    await untilPerformers(page, 1);
    assert.equal(await page.isVisible("#status"), false);
  });

  it("plays a file that was cut off up to its last whole frame, and says so", async (t) => {
    const { bytes, frames } = readClip("clip.tmv");
    const page = await open(t, fileUrl("clip.html"));
    await dropFile(page, "cut.tmv", bytes.subarray(0, frames[20].offset + 100));
    await page.locator("#notices", { hasText: "is cut off" }).waitFor();
    const { durationUs } = await until(page, () => window.telemesh.state().clip);
    assert.equal(durationUs, frames[19].timestampUs - frames[0].timestampUs);
    assert.ok((await pauseAt(page, 19)).hasColor);
  });

  it("passes over a damaged frame's group, and says so", async (t) => {
    const { bytes, frames } = readClip("clip.tmv");
    const page = await open(t, fileUrl("clip.html"));
    const [good, bad, dependent] = beginningOfGroup(frames, 5).slice(2);
    // A byte of a payload, and one of a header.
    for (const at of [bad.offset + 200, bad.offset + 9]) {
      const damaged = Buffer.from(bytes);
      damaged[at] ^= 0x55;
      await dropFile(page, "damaged.tmv", damaged);
      await page.locator("#notices", { hasText: "is damaged" }).waitFor();
      await page.getByTitle("Pause").click();
      await seekTo(page, FRAME_COUNT - 1);
      assert.ok((await untilFrame(page, FRAME_COUNT - 1)).hasColor);
      await seekTo(page, dependent.number);
      assert.ok((await untilFrame(page, good.number)).hasColor);
      await page.click("#notices button");
      assert.equal(await page.innerText("#notices"), "");
    }
  });
}
