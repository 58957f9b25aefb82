// Skeletons, avatars and the motion player in Chromium, with the golden avatar's mannequin.

import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { copyFileSync, readFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";

import { dropFile, launch, openPage, until, untilFrame, untilStatus } from "./browser.mjs";
import { readClip, readPly } from "./clip.mjs";
import { sendAndHold } from "./room_tests.mjs";
import { fileUrl, run, scratch, serve } from "./program.mjs";

const ASSET_TRACK = 7;
const NAMED_ASSET_TRACK = 9;
const PIECE_AT = 40 + 44;

/** The GLB in `pair.tmv`, with `edit` made to its JSON. */
function mannequin(edit = (json) => json) {
  const pieces = readClip("pair.tmv").messages.filter(({ track }) => track === ASSET_TRACK);
  const glb = Buffer.concat(pieces.map(({ bytes }) => bytes.subarray(PIECE_AT)));
  const end = 20 + glb.readUInt32LE(12);
  const json = JSON.stringify(edit(JSON.parse(glb.toString("utf8", 20, end))));
  const text = Buffer.from(json.padEnd(4 * Math.ceil(json.length / 4)));
  const edited = Buffer.concat([glb.subarray(0, 20), text, glb.subarray(end)]);
  edited.writeUInt32LE(edited.length, 8);
  edited.writeUInt32LE(text.length, 12);
  return edited;
}

/** In centimetres. From one frame to the next, a second apart, the left arm sinks by 30 degrees. */
function sinkingArm() {
  const joint = (name, offset, ...children) =>
    `JOINT ${name}\n{\nOFFSET ${offset}\nCHANNELS ${name === "LeftArm" ? "1 Zrotation" : "0"}\n` +
    `${children.join("") || "End Site\n{\nOFFSET 0 0 8\n}\n"}}\n`;
  const forearm = (side, x) =>
    joint(`${side}ForeArm`, `${30 * x} 0 0`, joint(`${side}Hand`, `${25 * x} 0 0`));
  const arm = (side, x) => joint(`${side}Arm`, `${18 * x} 40 0`, forearm(side, x));
  const leg = (side, x) =>
    joint(`${side}UpLeg`, `${9 * x} 0 0`, joint(`${side}Leg`, "0 -42 0", joint(`${side}Foot`, "0 -42 0")));
  const trunk = joint("Spine", "0 10 0", joint("Head", "0 60 0"), arm("Left", 1), arm("Right", -1));
  const legs = leg("Left", 1) + leg("Right", -1);
  const hips = `ROOT Hips\n{\nOFFSET 0 0 0\nCHANNELS 1 Yposition\n${trunk}${legs}}`;
  return Buffer.from(`HIERARCHY\n${hips}\nMOTION\nFrames: 3\nFrame Time: 1\n90 -10\n90 -40\n90 -70\n`);
}

/** How far the bone that reaches farthest to the left points below the level. */
async function leftArmDeg(page) {
  const [ends] = await page.evaluate(() => window.telemesh.bones(0));
  const bones = Array.from({ length: ends.length / 6 }, (_, bone) => ends.slice(6 * bone, 6 * bone + 6));
  const [x0, y0, , x1, y1] = bones.filter((bone) => bone[3] > bone[0]).sort((a, b) => b[3] - a[3])[0];
  return (Math.atan2(y0 - y1, x1 - x0) * 180) / Math.PI;
}

async function restAt(page, timeUs) {
  await page.evaluate((time) => [window.telemesh.pause(), window.telemesh.seek(time)], timeUs);
  await until(page, (time) => window.telemesh.performers()[0]?.timestampUs === time, timeUs);
}

const untilAvatars = (page, count) =>
  until(page, (n) => window.telemesh.performers().find(({ avatarCount }) => avatarCount === n), count);

/** Runs in the page: asks a room for its first sender's character, by the first protocol. */
function fetchCharacterAsBefore(url) {
  const socket = new WebSocket(url);
  socket.binaryType = "arraybuffer";
  socket.onopen = () => socket.send(JSON.stringify({ type: "hello", version: 1, role: "view" }));
  const got = { hash: [], glb: [] };
  return new Promise((resolve) => {
    socket.onmessage = ({ data }) => {
      if (typeof data === "string") return;
      const [bytes, fields] = [new Uint8Array(data), new DataView(data)];
      if (bytes[2] === 0 && bytes.length > 40) {
        const at = 40 + 4 + fields.getUint32(40, true) + 48;
        got.hash = [...bytes.subarray(at, at + 32)];
        socket.send(JSON.stringify({ type: "asset", sender: fields.getUint32(4, true) }));
      } else if (bytes[2] === 7) {
        got.glb = got.glb.concat([...bytes.subarray(84)]);
        if (got.glb.length === fields.getUint32(72, true)) resolve(got);
      }
    };
  });
}

describe("avatars", () => {
  let browser;
  const open = (t, url) => openPage(t, browser, url);

  before(async () => {
    copyFileSync(new URL("../golden/avatar-v1.tmv", import.meta.url), scratch("pair.tmv"));
    copyFileSync(new URL("../golden/avatar-model-v1.tmv", import.meta.url), scratch("model-only.tmv"));
    run("convert", "pair.tmv", "-o", "pair.html");
    browser = await launch();
  });
  after(() => browser?.close());

  it("play from one HTML file, one for each person, and move between frames", async (t) => {
    const page = await open(t, fileUrl("pair.html"));
    await untilAvatars(page, 2);
    await restAt(page, 150_000);
    await untilAvatars(page, 1);
    const [[hipsX]] = await page.evaluate(() => window.telemesh.bones(1));
    assert.ok(Math.abs(hipsX - 0.5 * 0.15) < 0.001, `the hips are at ${hipsX}`);
    await page.keyboard.press(".");
    await untilFrame(page, 5);

    const stage = { clip: { x: 100, y: 100, width: 320, height: 250 } };
    const plain = await page.screenshot(stage);
    await page.getByTitle("Skeletons").click();
    await page.evaluate(() => new Promise(requestAnimationFrame));
    assert.ok(!plain.equals(await page.screenshot(stage)), "no skeleton is drawn");
  });

  it("are skinned to where the native program has them", async (t) => {
    run("convert", "pair.tmv", "--frames", "30", "-o", "pair.ply");
    const { positions } = readPly("pair.ply");
    const page = await open(t, fileUrl("pair.html"));
    await untilAvatars(page, 2);
    await restAt(page, 1_000_000);
    const { box } = await untilAvatars(page, 2);
    for (const axis of [0, 1, 2]) {
      const along = positions.filter((_, i) => i % 3 === axis);
      const gaps = [box.min[axis] - Math.min(...along), Math.max(...along) - box.max[axis]];
      // The page measures only some of the vertices.
      assert.ok(Math.min(...gaps) > -0.002 && Math.max(...gaps) < 0.05, `the boxes differ by ${gaps}`);
    }
  });

  it("are skinned alike from a recording that holds the character as a model", async (t) => {
    const page = await open(t, fileUrl("pair.html"));
    const boxAtOneSecond = async () => {
      await untilAvatars(page, 2);
      await restAt(page, 1_000_000);
      const { box } = await untilAvatars(page, 2);
      return [...box.min, ...box.max];
    };
    const fromGlb = await boxAtOneSecond();
    await page.reload();
    await dropFile(page, "model-only.tmv", readFileSync(scratch("model-only.tmv")));
    await until(page, () => window.telemesh.state().people[0]?.name === "Models");
    const gaps = (await boxAtOneSecond()).map((value, i) => Math.abs(value - fromGlb[i]));
    // The page measures only some of the vertices, and the model has them in another order.
    assert.ok(Math.max(...gaps) < 0.05, `the boxes differ by ${gaps}`);
  });

  it("leave a tracked performer's mesh as it is, with the skeleton inside", async (t) => {
    run("simulate", "-o", "take", "--frames", "0:2", "--sensor", "kinect1");
    run("reconstruct", "take", "-o", "tracked.tmv", "-r", "6", "--skeleton");
    const page = await open(t, (await serve(t, "tracked.tmv")).pageUrl());
    const { sender, box, triangleCount } = await until(page, () =>
      window.telemesh.performers().find(({ people }) => people.length === 1),
    );
    const [ends] = await page.evaluate((id) => window.telemesh.bones(id), sender);
    const heights = ends.filter((_, i) => i % 3 === 1);
    const share = (Math.max(...heights) - Math.min(...heights)) / (box.max[1] - box.min[1]);
    assert.ok(triangleCount > 1000 && share > 0.8 && share < 1.05, `the skeleton is ${share} as tall`);
    await page.getByTitle("Skeletons").click();
  });

  it("come live to a late viewer as a model, which is not sent again after a reconnection", async (t) => {
    const server = await serve(t, "pair.tmv");
    const page = await open(t, server.pageUrl("empty"));
    await untilStatus(page, "empty");
    const pieces = { [ASSET_TRACK]: [], [NAMED_ASSET_TRACK]: [] };
    page.on("websocket", (socket) => {
      socket.on("framereceived", ({ payload }) => pieces[payload[2]]?.push(payload));
    });
    await page.goto(server.pageUrl());
    assert.equal((await untilAvatars(page, 2)).name, "Pair");
    await page.getByTitle("Who is here").click();
    await page.fill("#name", "Again");
    await page.keyboard.press("Enter");
    await until(page, () => window.telemesh.state().viewerNames.includes("Again"));
    await untilAvatars(page, 2);
    const sent = pieces[NAMED_ASSET_TRACK];
    const size = sent[0].readUInt32LE(PIECE_AT - 12);
    assert.ok(size < mannequin().length / 4, `the model has ${size} bytes`);
    assert.equal(Buffer.concat(sent.map((piece) => piece.subarray(PIECE_AT))).length, size);
    assert.equal(pieces[ASSET_TRACK].length, 0);
  });

  it("come as a GLB from a sender of before models, and to a viewer of before models", async (t) => {
    const server = await serve(t, "pair.tmv");
    const page = await open(t, server.pageUrl("old"));
    await sendAndHold(page, server.socketUrl("old"), readClip("pair.tmv").messages.slice(0, -1));
    await untilAvatars(page, 2);

    for (const { socketUrl, pageUrl } of [server, await serve(t, "model-only.tmv")]) {
      const elsewhere = await open(t, pageUrl("elsewhere"));
      const { hash, glb } = await elsewhere.evaluate(fetchCharacterAsBefore, socketUrl());
      assert.equal(Buffer.from(glb).toString("latin1", 0, 4), "glTF");
      assert.deepEqual([...createHash("sha256").update(Buffer.from(glb)).digest()], hash);
    }
  });

  it("take a dropped BVH in either order, which is played between its frames at any speed", async (t) => {
    const files = [
      ["arm.bvh", sinkingArm(), 0],
      ["man.glb", mannequin(), 1],
    ];
    for (const [first, second] of [files, [...files].reverse()]) {
      const page = await open(t, fileUrl("pair.html"));
      await dropFile(page, first[0], first[1]);
      await until(page, () => window.telemesh.performers()[0]?.track === "motion");
      await untilAvatars(page, first[2]);
      await dropFile(page, second[0], second[1]);
      await page.getByText("arm.bvh on man.glb").waitFor();
      await untilAvatars(page, 1);
      await restAt(page, 1_500_000);
      assert.ok(Math.abs((await leftArmDeg(page)) - 55) < 1, `the arm is at ${await leftArmDeg(page)}`);
      await page.getByTitle("Speed").click();
      await page.getByTitle("Play (Space)").click();
      await until(page, () => window.telemesh.state().speed === 0.5 && window.telemesh.state().timeUs < 1e6);
    }
  });

  it("say what is wrong with a dropped file, and keep what was playing", async (t) => {
    const page = await open(t, fileUrl("pair.html"));
    await dropFile(page, "cut.bvh", sinkingArm().subarray(0, 200));
    assert.match(await untilStatus(page, "unreadable"), /cut\.bvh.*line \d+/s);
    await dropFile(page, "arm.bvh", sinkingArm());
    const armless = (json) => {
      const isArm = (node) => /Shoulder/.test(json.nodes[node].name);
      for (const node of json.nodes) node.children = node.children?.filter((child) => !isArm(child));
      return json;
    };
    for (const [bytes, reason] of [
      [mannequin(armless), /no humanoid/],
      [mannequin((json) => ({ ...json, extensionsRequired: ["KHR_draco_mesh_compression"] })), /KHR_draco/],
      [mannequin((json) => ({ ...json, buffers: [{ uri: "/healthz", byteLength: 2 }] })), /needs healthz/],
      [Buffer.from("no glTF"), /neither glTF nor GLB/],
    ]) {
      await dropFile(page, "bad.glb", bytes);
      await page.locator("#notices", { hasText: reason }).waitFor();
      assert.equal(await page.innerText("#title"), "arm.bvh");
    }
  });
});
