// Drives Chromium, and reads the page through `window.telemesh`.

import assert from "node:assert/strict";
import { createRequire } from "node:module";

import { PATIENCE_MS } from "./program.mjs";

export const viewerPackage = createRequire(new URL("../../viewer/package.json", import.meta.url));

const FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--enable-unsafe-swiftshader",
  "--use-fake-device-for-media-stream",
  "--use-fake-ui-for-media-stream",
];

export const CHROMIUM = process.env.TELEMESH_CHROMIUM ?? "/usr/bin/chromium";

export function launch(executablePath = CHROMIUM) {
  return viewerPackage("playwright-core").chromium.launch({ executablePath, args: FLAGS });
}

/** Runs in the page: makes its worker that of a browser without WebCodecs' video. */
function hideVideoDecoder() {
  const RealBlob = Blob;
  window.Blob = class extends RealBlob {
    constructor(parts, options) {
      super(
        options?.type === "text/javascript" ? ["delete globalThis.VideoDecoder;", ...parts] : parts,
        options,
      );
    }
  };
}

/**
 * A page that lasts as long as test `t`. The test fails if the page throws, breaks its content
 * security policy, or asks another host for anything.
 */
export async function openPage(t, browser, url, { hasH264 = true, ...options } = {}) {
  const context = await browser.newContext({
    viewport: { width: 520, height: 520 },
    reducedMotion: "reduce",
    ...options,
  });
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (/Content Security Policy|THREE\.|GL_INVALID/.test(message.text())) faults.push(message.text());
  });
  page.on("request", (request) => {
    const { protocol, host } = new URL(request.url());
    if (protocol.startsWith("http") && host !== new URL(url).host) faults.push(`asked for ${request.url()}`);
  });
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  if (!hasH264) await page.addInitScript(hideVideoDecoder);
  await page.goto(url);
  return page;
}

/** Waits until `condition`, which runs in the page, gives something true, and returns that. */
export async function until(page, condition, argument) {
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline) {
    const value = await page.evaluate(condition, argument);
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 40));
  }
  const seen = await page.evaluate(() => [window.telemesh?.state(), window.telemesh?.performers()]);
  throw new Error(`The page never met ${condition} of ${JSON.stringify(argument)}: ${JSON.stringify(seen)}`);
}

/** The performers, once there are just `count`. */
export function untilPerformers(page, count) {
  return until(page, (n) => window.telemesh.performers().length === n && window.telemesh.performers(), count);
}

/** The only performer, once its frame is the one with this number. */
export function untilFrame(page, number) {
  return until(page, (n) => window.telemesh.performers().find((performer) => performer.number === n), number);
}

/** The text of the status card, once it shows this state. */
export function untilStatus(page, name) {
  return page.locator(`#status[data-state="${name}"]:visible`).innerText();
}

/** Drops a file on the page, as from a file manager. */
export async function dropFile(page, name, bytes) {
  await page.evaluate(
    ([fileName, base64]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))], fileName));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    [name, bytes.toString("base64")],
  );
}
