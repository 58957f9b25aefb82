// A real master with real nodes, which play the cameras of a small simulated take.

import { run, start } from "./program.mjs";

export const SEND_TOKEN = "the-token-for-sending";
export const VIEW_TOKEN = "the-token-for-viewing";
export const CAMERAS = ["cam0", "cam1", "cam2"];

/** Writes `stage`, in which the built-in performer dances. It has few frames, for two cores. */
export function makeStage() {
  const rig = ["--sensor", "kinect1", "--cameras", String(CAMERAS.length), "--fps", "5"];
  run("simulate", "-o", "stage", "--frames", "0:15", ...rig);
}

let shootCount = 0;

/** Starts `record`, or a live master, on loopback. `restart()` brings it back after `stop()`. */
export async function startMaster(t, { isLive = false } = {}) {
  const folder = `shoot-${++shootCount}`;
  const command = isLive ? ["serve", "--nodes", folder, "-r", "5"] : ["record", "-o", folder];
  const startOn = (port) =>
    start(t, ...command, "--port", port, "--send-token", SEND_TOKEN, "--view-token", VIEW_TOKEN);
  let master = startOn("0");
  const { origin, host, port } = new URL(/https?:\S+/.exec(await master.firstLine())[0]);
  return {
    folder,
    pageUrl: (token = SEND_TOKEN) => `${origin}/operator${token ? `#token=${token}` : ""}`,
    stop: () => master.stop(),
    restart: () => (master = startOn(port)).firstLine(),
    startNode(camera, name = camera) {
      const source = ["--source", "stage", "--camera", camera, "--name", name];
      return start(t, "node", `ws://${host}`, ...source, "--folder", `${folder}-nodes`, "--token", SEND_TOKEN);
    },
  };
}
