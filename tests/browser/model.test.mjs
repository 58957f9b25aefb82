// Models in Chromium, from files and in rooms.

import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";

import { dropFile, launch, openPage, until, untilFrame, untilPerformers, viewerPackage } from "./browser.mjs";
import { readPly } from "./clip.mjs";
import { assertAgreesWithRender } from "./pictures.mjs";
import { fileUrl, run, scratch, serve, start } from "./program.mjs";

const { PNG } = viewerPackage("pngjs");
const QUARTERS = { red: [220, 0, 0], green: [0, 220, 0], blue: [0, 0, 220], yellow: [220, 220, 0] };

/** Red at the top left, green at the top right, and blue and yellow below them. */
function quartersPng() {
  const png = new PNG({ width: 16, height: 16 });
  for (let i = 0; i < 256; ++i) {
    png.data.set([...Object.values(QUARTERS)[2 * (i >> 7) + ((i >> 3) & 1)], 255], 4 * i);
  }
  return PNG.sync.write(png);
}

/** A square that faces +Z with that picture, and above it a magenta gable of another material. */
function writeHouse(name, { size = 1, x = 0 } = {}) {
  const corners = [0, 0, 1, 0, 1, 1, 0, 1, 0.5, 1.5];
  const vertices = [0, 2, 4, 6, 8].map((at) => `v ${x + size * corners[at]} ${size * corners[at + 1]} 0`);
  const faces = "usemtl wall\nf 1/1/1 2/2/1 3/3/1 4/4/1\nusemtl gable\nf 4/1/1 3/1/1 5/1/1\n";
  const rest = `vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nvn 0 0 1\n${faces}`;
  writeFileSync(scratch(`houses/${name}`), `mtllib house.mtl\n${vertices.join("\n")}\n${rest}`);
}

/** A ball that is red at the top and blue at the bottom. Without faces it is a cloud of points. */
function writeBall(name, hasFaces) {
  const [rings, around] = [32, 48];
  const vertices = [];
  const faces = [];
  for (let ring = 0; ring <= rings; ++ring) {
    for (let step = 0; step < around; ++step) {
      const [down, turn] = [(Math.PI * ring) / rings, (2 * Math.PI * step) / around];
      const place = [Math.sin(down) * Math.sin(turn), Math.cos(down), Math.sin(down) * Math.cos(turn)];
      vertices.push([...place, 220 - 6 * ring, 40, 28 + 6 * ring].join(" "));
      const [a, b] = [step, (step + 1) % around].map((s) => ring * around + s);
      if (hasFaces && ring < rings) faces.push(`4 ${a} ${a + around} ${b + around} ${b}`);
    }
  }
  const properties = ["float x", "float y", "float z", "uchar red", "uchar green", "uchar blue"];
  const header = [
    "ply\nformat ascii 1.0",
    `element vertex ${vertices.length}`,
    ...properties.map((property) => `property ${property}`),
    `element face ${faces.length}\nproperty list uchar int vertex_indices\nend_header`,
  ];
  writeFileSync(scratch(name), [...header, ...vertices, ...faces, ""].join("\n"));
}

/** From the front: for each place, as a share of the model's width and height, which channels are lit. */
async function litChannels(page, places) {
  await page.evaluate(() => window.telemesh.viewAsRender(0, 0));
  const { data, width } = PNG.sync.read(await page.screenshot());
  await page.evaluate(() => window.telemesh.resetView());
  const covered = [...Array(data.length / 4).keys()].filter((i) => Math.abs(data[4 * i + 1] - data[1]) > 8);
  const along = (values, share) => {
    const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b)));
    return Math.round(least + share * (most - least));
  };
  const [xs, ys] = [covered.map((i) => i % width), covered.map((i) => Math.floor(i / width))];
  return places.map(([right, down]) => {
    const at = 4 * (along(ys, down) * width + along(xs, right));
    return [..."rgb"].filter((_, channel) => data[at + channel] > 128).join("");
  });
}

async function assertIsHouse(page) {
  const places = [
    [0.5, 0.2],
    [0.25, 0.5],
    [0.75, 0.5],
    [0.25, 0.85],
    [0.75, 0.85],
  ];
  assert.deepEqual(await litChannels(page, places), ["rb", "r", "g", "b", "rg"]);
}

const untilColored = (page) =>
  until(page, () => window.telemesh.performers().find(({ hasColor }) => hasColor));

describe("models", () => {
  let browser;
  const open = (t, url) => openPage(t, browser, url, { viewport: { width: 360, height: 360 } });

  before(async () => {
    mkdirSync(scratch("houses"));
    writeFileSync(scratch("houses/wall.png"), quartersPng());
    writeFileSync(scratch("houses/house.mtl"), "newmtl wall\nmap_Kd wall.png\nnewmtl gable\nKd 0.9 0 0.9\n");
    for (const number of [0, 1, 2]) writeHouse(`house_${number}.obj`, { x: number });
    writeBall("ball.ply", true);
    run("convert", "houses", "-o", "houses.tmv");
    run("convert", "houses.tmv", "-o", "houses.html");
    browser = await launch();
  });
  after(() => browser?.close());

  it("play as a sequence from one HTML file, with their materials and a shared texture", async (t) => {
    const page = await open(t, fileUrl("houses.html"));
    await untilColored(page);
    await page.evaluate(() => [window.telemesh.pause(), window.telemesh.seek(0)]);
    const first = await untilFrame(page, 0);
    await page.evaluate(() => window.telemesh.seek(1e6));
    const last = await untilFrame(page, 2);
    assert.ok(Math.abs(last.box.min[0] - first.box.min[0] - 2) < 0.001, "it moves by two metres");
    await assertIsHouse(page);
  });

  it("come from each codec as the native program decodes and draws them", async (t) => {
    const page = await open(t, fileUrl("houses.html"));
    for (const codec of ["qbcr", "sva", "tfan"]) {
      run("convert", "ball.ply", "--codec", codec, "-o", `${codec}.tmv`);
      run("convert", `${codec}.tmv`, "-o", "back.ply");
      await page.reload();
      await dropFile(page, `${codec}.tmv`, readFileSync(scratch(`${codec}.tmv`)));
      const { sender } = await until(page, () =>
        window.telemesh.performers().find((p) => p.triangleCount > 3),
      );
      const mesh = await page.evaluate((id) => {
        const { positions, indices } = window.telemesh.mesh(id);
        return { positions: [...positions], indices: [...indices] };
      }, sender);
      assert.deepEqual(mesh, readPly("back.ply"), codec);
    }
    await assertAgreesWithRender(t, page, "tfan.tmv", 0);
  });

  it("may be clouds of points", async (t) => {
    writeBall("cloud.ply", false);
    run("convert", "cloud.ply", "-o", "cloud.html");
    const page = await open(t, fileUrl("cloud.html"));
    assert.equal((await untilColored(page)).triangleCount, 0);
    const poles = [
      [0.5, 0.03],
      [0.5, 0.97],
    ];
    assert.deepEqual(await litChannels(page, poles), ["r", "b"]);
  });

  it("stand in a room for a late viewer, on the floor and at a size like a person's", async (t) => {
    writeHouse("huge.obj", { size: 800, x: 5000 });
    writeHouse("tiny.obj", { size: 0.002 });
    const server = await serve(t, "houses/huge.obj");
    const early = await open(t, server.pageUrl());
    await untilColored(early);
    const page = await open(t, server.pageUrl());
    assert.equal((await untilColored(page)).name, "huge");
    await assertIsHouse(page);

    const sender = start(t, "send", "houses/tiny.obj", server.socketUrl());
    const both = await untilPerformers(page, 2);
    const heights = both.map(({ name, box }) => [
      name,
      Math.round(100 * box.min[1]) + 0,
      Math.round(100 * box.max[1]),
    ]);
    assert.deepEqual(heights.sort(), [
      ["huge", 0, 250],
      ["tiny", 0, 40],
    ]);
    await sender.stop("SIGINT");
    await untilPerformers(page, 1);
  });
});
