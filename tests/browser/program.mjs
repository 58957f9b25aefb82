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
export const program = resolve(process.env.INIT_CWD ?? ".", process.env.TELEMESH_PROGRAM);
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
  return startIn(t, null, ...words);
}

/** The same in the network namespace at this path. */
export function startIn(t, namespace, ...words) {
  const [command, ...rest] = [...(namespace ? ["nsenter", `--net=${namespace}`] : []), program, ...words];
  const child = spawn(command, rest, { cwd: folder, stdio: ["ignore", "pipe", "pipe"] });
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

  const printed = [];
  lines.on("line", (line) => printed.push(line));
  const lineWith = async (part) => {
    while (!printed.some((line) => line.includes(part))) {
      const line = once(lines, "line", { signal: AbortSignal.timeout(PATIENCE_MS) });
      const next = await Promise.race([line, ended]);
      if (!Array.isArray(next)) throw new Error(`telemesh ${words[0]} ended at once: ${errors}`);
    }
    return printed.find((line) => line.includes(part));
  };
  return { stop, lineWith, firstLine: () => lineWith("") };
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
