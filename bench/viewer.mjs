// What poses cost and achieve in Chromium. The links are real TCP in network namespaces.
//
//     TELEMESH_PROGRAM=build/bin/telemesh node bench/viewer.mjs search SEARCHES.tmv
//     TELEMESH_PROGRAM=build/bin/telemesh node bench/viewer.mjs first|narrow|steps CLIP.tmv [cubic|bbr]
//
// SEARCHES.tmv is left by bench_poses. CLIP.tmv is of a person, from `reconstruct --skeleton`.

import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

import { launch, until } from "../tests/browser/browser.mjs";
import { program } from "../tests/browser/program.mjs";
import { serveBehindShapedLink } from "../tests/browser/shaped_link.mjs";
import { quantile, withEndings } from "./measuring.mjs";

const FAST = 20e6;
const LOSS = 0.01;

const whole = (value) => (value === undefined ? "never" : Math.round(value));

/** Runs in the page: gives the viewer's own module the meshes of a .tmv, and times each of its poses. */
async function timePoses([wasm, clip]) {
  const bytesOf = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));
  const host = new Proxy({}, { get: () => () => performance.now() });
  const imports = { host, wasi_snapshot_preview1: host };
  const { exports } = (await WebAssembly.instantiate(bytesOf(wasm), imports)).instance;
  exports._initialize();
  const memory = () => new Uint8Array(exports.memory.buffer);
  const lend = (parts) => {
    const size = parts.reduce((sum, { length }) => sum + length, 0);
    const at = exports.allocate(size);
    parts.reduce((to, part) => (memory().set(part, to), to + part.length), at);
    return [at, size];
  };
  const parse = (at) => JSON.parse(new TextDecoder().decode(memory().slice(at, memory().indexOf(0, at))));

  const file = bytesOf(clip);
  const fields = new DataView(file.buffer);
  const meshes = [];
  const poses = [];
  for (let at = 16, size; at < file.length; at += size) {
    size = 40 + fields.getUint32(at + 12, true);
    const message = file.subarray(at, at + size);
    if (message[2] === 9 && message[3] & 1) meshes.push([]);
    if (message[2] === 9) meshes.at(-1).push(message);
    if (message[2] === 10) poses.push({ message, timeUs: Number(fields.getBigInt64(at + 16, true)) });
  }
  for (const pieces of meshes) {
    const { bytes } = parse(exports.join_asset(...lend(pieces)));
    exports.add_stored_mesh(1, ...lend([pieces[0].subarray(40, 72)]), bytes.at, bytes.size);
  }
  const frames = poses.map(({ message, timeUs }) => {
    const input = lend([message]);
    const startMs = performance.now();
    const answer = exports.show_poses(1, timeUs, ...input);
    const ms = performance.now() - startMs;
    const shown = parse(answer).posed[0]?.shown;
    return { ms, name: shown?.name, vertices: (shown?.positions.size ?? 0) / 12 };
  });
  return { held: meshes.length - parse(exports.take_pruned(1)).names.length, frames };
}

async function search(t, path) {
  const browser = await launch();
  t.after(() => browser.close());
  const files = [join(dirname(program), "../viewer/receiver.wasm"), path];
  const texts = files.map((file) => readFileSync(file, "base64"));
  const { held, frames } = await (await browser.newPage()).evaluate(timePoses, texts);
  console.log(
    `${held} meshes are held, of ${quantile(
      frames.map((frame) => frame.vertices),
      0.5,
    )} vertices.`,
  );
  const switches = frames.filter(({ name }, i) => i > 0 && name !== frames[i - 1].name);
  for (const [what, some] of Object.entries({ "all frames": frames, "those that switch meshes": switches })) {
    const times = some.map(({ ms }) => ms);
    const [median, most, longest] = [0.5, 0.99, 1].map((share) => quantile(times, share)?.toFixed(1));
    console.log(`${what} (${some.length}): median ${median} ms, 99th percentile ${most}, longest ${longest}`);
  }
}

const untilFigure = (page) => until(page, () => window.drawn.find(({ triangleCount }) => triangleCount > 0));

/** What is drawn in the next seconds, with times from now. */
async function watch(page, seconds) {
  const startMs = await page.evaluate(() => performance.now());
  await sleep(1000 * seconds);
  const drawn = await page.evaluate(() => window.drawn);
  const since = drawn.slice(
    Math.max(
      0,
      drawn.findLastIndex(({ atMs }) => atMs < startMs),
    ),
  );
  return since.map((frame) => ({ ...frame, atMs: frame.atMs - startMs }));
}

function summary(frames, seconds) {
  const times = [
    ...frames.filter(({ triangleCount }) => triangleCount > 0).map(({ atMs }) => atMs),
    1000 * seconds,
  ];
  const longestStop = Math.max(...times.slice(1).map((atMs, i) => atMs - times[i]));
  const rate = (count) => (count / seconds).toFixed(1);
  const sent = new Set(frames.map(({ number }) => number)).size;
  const tracks = frames.filter(({ track }, i) => track !== frames[i - 1]?.track);
  return (
    `${rate(frames.length - 1)} pictures a second, of ${rate(sent - 1)} frames; ` +
    `longest stop ${whole(longestStop)} ms; median delay ${whole(
      quantile(
        frames.map((f) => f.delayMs),
        0.5,
      ),
    )} ms; ` +
    tracks.map(({ track, atMs }) => `${track} at ${(Math.max(0, atMs) / 1000).toFixed(1)} s`).join(", ")
  );
}

async function first({ page, shape, enter }) {
  await shape(256e3);
  for (let visit = 0; visit < 5; ++visit) {
    await page.goto("about:blank");
    await sleep(1500);
    await enter();
    const { atMs, track } = await untilFigure(page);
    const loadedMs = await page.evaluate(() => performance.getEntriesByType("navigation")[0].loadEventStart);
    console.log(
      `256 kbit/s: a first figure (${track}) ${whole(atMs - loadedMs)} ms after the page had loaded`,
    );
  }
}

async function narrow({ page, shape, enter }) {
  await shape(56e3);
  await enter();
  console.log(`56 kbit/s: a first figure after ${whole((await untilFigure(page)).atMs)} ms`);
  await sleep(2000);
  console.log(`then ${summary(await watch(page, 10), 10)}`);
}

async function steps({ page, shape, enter }) {
  await shape(FAST, LOSS);
  await enter();
  await untilFigure(page);
  for (const [bitsPerSecond, seconds] of [
    [FAST, 10],
    [300e3, 12],
    [FAST, 14],
  ]) {
    await shape(bitsPerSecond, LOSS);
    const frames = await watch(page, seconds);
    // By the median of half a second, so that one lost packet does not count.
    const isLate = ({ atMs }) => {
      const around = frames.filter((frame) => Math.abs(frame.atMs - atMs) < 250);
      return (
        quantile(
          around.map(({ delayMs }) => delayMs),
          0.5,
        ) >= 300
      );
    };
    const lateMs = Math.max(0, frames.findLast(isLate)?.atMs ?? 0);
    console.log(
      `${bitsPerSecond / 1e3} kbit/s: ${summary(frames, seconds)}; under 300 ms from ${whole(lateMs)} ms on`,
    );
  }
}

const [name, path, congestionControl] = process.argv.slice(2);
const overLink = { first, narrow, steps }[name];
if (!path || !(overLink || name === "search")) {
  console.error("usage: node bench/viewer.mjs search|first|narrow|steps FILE.tmv [cubic|bbr]");
  process.exit(2);
}
await withEndings(async (t) => {
  if (overLink) {
    // Without a GPU, a larger picture would measure the drawing and not the link.
    const viewport = { width: 400, height: 400 };
    const link = await serveBehindShapedLink(t, resolve(path), { congestionControl, viewport });
    if (!link) throw new Error("This needs network namespaces, as root has, and that congestion control.");
    await overLink(link);
  } else {
    await search(t, path);
  }
});
