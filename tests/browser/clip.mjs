// The simulated clip that the tests play, and readers of files written from their specifications.

import { readFileSync } from "node:fs";

import { run, scratch } from "./program.mjs";

/** More than one group. */
export const FRAME_COUNT = 36;
export const TRACKS = { performer: 0, audio: 1, mesh: 2 };

/**
 * Writes `clip.tmv`: the built-in performer dances, with sound. Five cameras need two blocks of
 * weights, and this sensor has the smallest images and the most distortion.
 */
export function makeClip() {
  const rig = ["--sensor", "kinect1", "--cameras", "5", "--audio"];
  run("simulate", "-o", "take", "--frames", `0:${FRAME_COUNT}`, ...rig);
  run("reconstruct", "take", "-o", "clip.tmv", "-r", "6");
}

/** The bytes of a `.tmv` and its messages, as docs/protocol.md lays them out. */
export function readClip(name) {
  const bytes = readFileSync(scratch(name));
  const messages = [];
  for (let offset = 16; offset < bytes.length;) {
    const size = 40 + bytes.readUInt32LE(offset + 12);
    messages.push({
      offset,
      bytes: bytes.subarray(offset, offset + size),
      track: bytes[offset + 2],
      isKey: (bytes[offset + 3] & 1) !== 0,
      sender: bytes.readUInt32LE(offset + 4),
      number: bytes.readUInt32LE(offset + 8),
      timestampUs: Number(bytes.readBigInt64LE(offset + 16)),
    });
    offset += size;
  }
  return { bytes, messages, frames: messages.filter(({ track }) => track === TRACKS.mesh) };
}

/** The first `count` frames of a group that has as many. The encoder chooses where groups begin. */
export function beginningOfGroup(frames, count) {
  const runs = frames.map((_, i) => frames.slice(i, i + count));
  return runs.find((some) => some.length === count && some.every(({ isKey }, i) => isKey === (i === 0)));
}

/** The positions and the triangles of a binary PLY whose vertices begin with x, y and z. */
export function readPly(name) {
  const bytes = readFileSync(scratch(name));
  const start = bytes.indexOf("end_header\n") + "end_header\n".length;
  const header = bytes.toString("latin1", 0, start);
  const count = (element) => Number(new RegExp(`element ${element} (\\d+)`).exec(header)[1]);
  const properties = (type) => header.split(`property ${type} `).length - 1;
  const stride = 4 * properties("float") + properties("uchar");
  const faces = start + stride * count("vertex");
  const triples = (length, read) =>
    Array.from({ length: 3 * length }, (_, i) => read(Math.floor(i / 3), i % 3));
  return {
    positions: triples(count("vertex"), (v, axis) => bytes.readFloatLE(start + stride * v + 4 * axis)),
    indices: triples(count("face"), (f, corner) => bytes.readUInt32LE(faces + 13 * f + 1 + 4 * corner)),
  };
}
