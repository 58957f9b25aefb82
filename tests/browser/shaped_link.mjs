// A server and Chromium at the two ends of a shaped link, in the namespaces that `link_shaper` makes.

import { spawn } from "node:child_process";
import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";

import { CHROMIUM, launch, openPage, until } from "./browser.mjs";
import { program, scratch, startIn } from "./program.mjs";

const ROUND_TRIP_MS = 80;
const QUEUE_MS = 100;

/** Null where this machine cannot make the namespaces, or lacks that congestion control. */
async function startShaper(t, congestionControl) {
  const shaper = spawn(join(dirname(program), "link_shaper"), [congestionControl], {
    stdio: ["pipe", "pipe", "ignore"],
  });
  shaper.on("error", () => shaper.stdout.destroy());
  t.after(() => shaper.kill());
  const lines = createInterface({ input: shaper.stdout })[Symbol.asyncIterator]();
  const hosts = {};
  for (let count = 0; count < 3; ++count) {
    const { value } = await lines.next();
    if (!value) return null;
    const [role, address, namespace] = value.split(" ");
    hosts[role] = { address, namespace };
  }
  const shape = (bitsPerSecond, lossShare = 0) => {
    shaper.stdin.write(`${bitsPerSecond} ${ROUND_TRIP_MS} ${QUEUE_MS} ${lossShare}\n`);
    return lines.next();
  };
  return { hosts, shape };
}

/** Runs in the page: notes each frame that is drawn in `window.drawn`. */
function noteFrames() {
  window.drawn = [];
  addEventListener("DOMContentLoaded", () =>
    window.telemesh?.onFrame((frame) => window.drawn.push({ ...frame, atMs: performance.now() })),
  );
}

/**
 * Serves `clip` over TLS, with a native viewer on a good link who keeps it playing. `page` has
 * fetched the viewer once, so that `enter()` loads it at once however narrow the link is by then.
 */
export async function serveBehindShapedLink(t, clip, { congestionControl = "cubic", viewport } = {}) {
  const shaper = await startShaper(t, congestionControl);
  if (!shaper) return null;
  const { hosts, shape } = shaper;
  const server = startIn(t, hosts.server.namespace, "serve", clip, "--host", hosts.server.address);
  const url = await server.firstLine();
  const socketLink = /'(.*)'/.exec(await server.lineWith("record:"))[1];
  startIn(t, hosts.good.namespace, "receive", socketLink, "-o", "good.tmv");

  const script = `#!/bin/sh\nexec nsenter --net=${hosts.shaped.namespace} '${CHROMIUM}' "$@"\n`;
  writeFileSync(scratch("shaped-chromium"), script, { mode: 0o755 });
  const browser = await launch(scratch("shaped-chromium"));
  const page = await openPage(t, browser, url, { ignoreHTTPSErrors: true, ...(viewport && { viewport }) });
  t.after(() => browser.close());
  const body = await (await page.reload()).body();
  await until(page, () => window.telemesh.state().hasPicture);
  await page.goto("about:blank");
  await page.route(url.split("#")[0], (route) => route.fulfill({ body, contentType: "text/html" }));
  await page.addInitScript(noteFrames);
  return { page, shape, enter: () => page.goto(url) };
}
