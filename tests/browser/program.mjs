// Runs the telemesh program, which TELEMESH_PROGRAM names.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

/** The longest that anything is waited for. No test asserts how long something took. */
export const PATIENCE_MS = 60_000;

if (!process.env.TELEMESH_PROGRAM) {
  throw new Error("Set TELEMESH_PROGRAM to the telemesh program, such as build/bin/telemesh.");
}
const program = resolve(process.env.INIT_CWD ?? ".", process.env.TELEMESH_PROGRAM);
const folder = mkdtempSync(join(tmpdir(), "telemesh-browser-"));
const children = new Set();

process.on("exit", () => {
  for (const child of children) child.kill("SIGKILL");
  rmSync(folder, { recursive: true, force: true });
});

/** A path in the folder in which the program runs, and which goes when the tests end. */
export function scratch(name) {
  return join(folder, name);
}

export function fileUrl(name) {
  return pathToFileURL(scratch(name)).href;
}

/** Runs a command to its end. */
export function run(...words) {
  execFileSync(program, words, { cwd: folder, stdio: "pipe", timeout: PATIENCE_MS });
}

/** Starts a command that runs until it is stopped, or until test `t` ends. */
export function start(t, ...words) {
  const child = spawn(program, words, { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
  children.add(child);
  let errors = "";
  child.stderr.on("data", (text) => (errors += text));
  const ended = once(child, "close").then(() => children.delete(child));
  const lines = createInterface({ input: child.stdout });
  const stop = async (signal = "SIGKILL") => {
    child.kill(signal);
    await ended;
  };
  t.after(() => stop());

  const firstLine = async () => {
    const line = once(lines, "line", { signal: AbortSignal.timeout(PATIENCE_MS) });
    const first = await Promise.race([line, ended]);
    if (!Array.isArray(first)) throw new Error(`telemesh ${words[0]} ended at once: ${errors}`);
    return first[0];
  };
  return { stop, firstLine };
}

/** Starts `telemesh serve` on loopback, on a free port unless `words` name one. */
export async function serve(t, ...words) {
  const server = start(t, "serve", ...words, ...(words.includes("--port") ? [] : ["--port", "0"]));
  const { origin, host, port } = new URL(/https?:\S+/.exec(await server.firstLine())[0]);
  const path = (room) => `/rooms/${encodeURIComponent(room)}`;
  return {
    origin,
    port,
    stop: server.stop,
    pageUrl: (room = "main") => origin + path(room),
    socketUrl: (room = "main") => `ws://${host}${path(room)}`,
  };
}
