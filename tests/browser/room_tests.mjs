import assert from "node:assert/strict";
import { it } from "node:test";

import { until, untilFrame, untilPerformers, untilStatus } from "./browser.mjs";
import { beginningOfGroup, readClip, TRACKS } from "./clip.mjs";
import { assertAgreesWithRender } from "./pictures.mjs";
import { serve, start } from "./program.mjs";

function send(t, socketUrl, name) {
  return start(t, "send", "clip.tmv", socketUrl, "--name", name, "--loop");
}

/** Waits until each of `count` performers has been drawn in colour in three shapes, from now on. */
async function untilMoving(page, count) {
  await page.evaluate(() => {
    const shapes = (window.shapes = new Map());
    window.telemesh.onFrame(({ sender, triangleCount, hasColor }) => {
      if (hasColor) shapes.set(sender, (shapes.get(sender) ?? new Set()).add(triangleCount));
    });
  });
  await until(page, (n) => [...window.shapes.values()].filter(({ size }) => size >= 3).length === n, count);
}

/** Sends these messages to a room from a page's own socket, and then stays without sending more. */
export function sendAndHold(page, socketUrl, messages) {
  const hello = { type: "hello", version: 1, role: "send", sender: messages[0].sender };
  return page.evaluate(
    ([url, greeting, texts]) =>
      new Promise((resolve, reject) => {
        const socket = new WebSocket(url);
        const ping = () => socket.send(JSON.stringify({ type: "ping", time: 0 }));
        socket.onopen = () => socket.send(JSON.stringify(greeting));
        socket.onclose = () => reject(new Error("the server closed the sender's socket"));
        socket.onmessage = ({ data }) => {
          const { type } = JSON.parse(data);
          if (type === "pong") resolve();
          if (type !== "welcome") return;
          for (const text of texts) socket.send(Uint8Array.from(atob(text), (c) => c.charCodeAt(0)));
          ping();
          setInterval(ping, 1000);
        };
      }),
    [socketUrl, hello, messages.map(({ bytes }) => bytes.toString("base64"))],
  );
}

export function roomTests(open) {
  it("shows two senders side by side and moving, and lets one go", async (t) => {
    const server = await serve(t);
    const page = await open(t, server.origin);
    await untilStatus(page, "empty");
    const ada = send(t, server.socketUrl(), "Ada");
    send(t, server.socketUrl(), "Grace");
    await untilMoving(page, 2);

    const middles = (await untilPerformers(page, 2)).map(({ box }) => (box.min[0] + box.max[0]) / 2);
    assert.ok(Math.abs(middles[0] - middles[1]) > 0.8, `they stand at ${middles}`);
    assert.deepEqual((await page.locator("#labels > :visible").allInnerTexts()).sort(), ["Ada", "Grace"]);
    assert.equal(await page.isVisible("#status"), false);
    const meters = page.locator("#meters", { hasText: /[1-9]\d* fps\s*[\d.]+ [kM]bit\/s\s*\d+ ms/ });
    t.diagnostic(`the meters read ${(await meters.innerText()).replace(/\s+/g, " ")}`);

    await ada.stop("SIGINT");
    assert.equal((await untilPerformers(page, 1))[0].name, "Grace");
    assert.deepEqual(await page.locator("#labels > :visible").allInnerTexts(), ["Grace"]);
  });

  it("gives a late joiner a whole frame without a later key", async (t) => {
    const { messages, frames } = readClip("clip.tmv");
    const begun = beginningOfGroup(frames, 8);
    const { number } = begun.at(-1);
    const server = await serve(t);
    const card = messages.find(({ track }) => track === TRACKS.performer);
    await sendAndHold(await open(t, server.pageUrl("elsewhere")), server.socketUrl(), [card, ...begun]);

    const page = await open(t, server.pageUrl());
    assert.ok((await untilFrame(page, number)).hasColor);
    t.diagnostic(
      `drawn ${Math.round(await page.evaluate(() => performance.now()))} ms after the page was asked for`,
    );
    await assertAgreesWithRender(t, page, "clip.tmv", number);
  });

  it("says that the server is lost, and recovers when it restarts", async (t) => {
    const server = await serve(t);
    send(t, server.socketUrl(), "Ada");
    const page = await open(t, server.pageUrl());
    await untilMoving(page, 1);
    await server.stop();
    await untilStatus(page, "lost");

    await serve(t, "--port", server.port);
    const restartedMs = performance.now();
    await page.locator("#status").waitFor({ state: "hidden" });
    await untilMoving(page, 1);
    t.diagnostic(`moving again ${Math.round(performance.now() - restartedMs)} ms after the restart`);
    assert.equal((await untilPerformers(page, 1))[0].name, "Ada");
  });

  it("keeps the names of rooms and people as text", async (t) => {
    const [room, performer, watcher] = [
      "<i>a&amp;\"b'",
      "<img src=x onerror=alert(1)>",
      "</li><h6>`Bo`</h6>",
    ];
    const server = await serve(t);
    const page = await open(t, server.pageUrl(room));
    await untilStatus(page, "empty");
    send(t, server.socketUrl(room), performer);
    await untilPerformers(page, 1);
    await page.click("#people-toggle");
    await page.fill("#name", watcher);
    await page.press("#name", "Enter");

    assert.equal(await page.innerText("#viewers bdi"), watcher);
    assert.equal(await page.innerText("#performers bdi"), performer);
    assert.equal(await page.innerText("#labels > *"), performer);
    assert.equal(await page.innerText("#title"), room);
    assert.equal(await page.locator("h1 i, img[src=x], h6").count(), 0);
  });

  it("takes JPEG colour where the browser lacks H.264", async (t) => {
    const server = await serve(t);
    send(t, server.socketUrl(), "Ada");
    const page = await open(t, server.pageUrl(), { hasH264: false });
    await untilMoving(page, 1);
    assert.match((await untilPerformers(page, 1))[0].track, /^mesh-jpeg/);
  });

  it("opens the room's recording, and returns to the room", async (t) => {
    const server = await serve(t, "clip.tmv");
    const page = await open(t, server.origin);
    await untilMoving(page, 1);
    assert.equal(await page.isVisible("#timeline"), false);
    await page.click("#recording");
    await page.getByTitle("Pause").click();
    await page.fill("#seek", "0");
    await untilFrame(page, 0);
    await page.click("#return");
    await page.locator("#badge", { hasText: "Live" }).waitFor();
    await untilMoving(page, 1);
  });

  it("asks for a token, refuses a wrong one, and offers what the right one allows", async (t) => {
    const [viewToken, sendToken] = ["a-token-for-viewing", "a-token-for-sending"];
    const server = await serve(t, "clip.tmv", "--view-token", viewToken, "--send-token", sendToken);
    const page = await open(t, server.pageUrl());
    await untilStatus(page, "token-needed");
    await page.fill("#token", "a-token-for-nothing");
    await page.press("#token", "Enter");
    await untilStatus(page, "token-wrong");
    await page.fill("#token", `${server.pageUrl()}#token=${viewToken}`);
    await page.press("#token", "Enter");
    await untilPerformers(page, 1);
    assert.equal(await page.isVisible("#microphone"), false);

    await page.reload();
    await untilPerformers(page, 1);
    await page.goto(`${server.pageUrl()}#token=${sendToken}`);
    await page.locator("#microphone").waitFor();
    await page.click("#recording");
    await page.locator("#timeline").waitFor();
  });

  it("carries one viewer's microphone to another", async (t) => {
    const server = await serve(t);
    const speaker = await open(t, server.pageUrl());
    const listener = await open(t, server.pageUrl());
    await listener.click("#sound");
    await speaker.click("#sound");
    await speaker.click("#microphone");
    // Chromium's stand-in for a microphone beeps.
    await until(listener, () => window.telemesh.state().sound.peak > 0.01);
    assert.deepEqual(await listener.evaluate(() => window.telemesh.state().people.map(({ name }) => name)), [
      "Guest",
    ]);
    assert.equal(await speaker.evaluate(() => window.telemesh.state().sound.packets), 0);
    await speaker.click("#microphone");
    await until(listener, () => window.telemesh.state().people.length === 0);
  });

  it("speaks at 48 kHz where the browser gives only the microphone's own rate", async (t) => {
    const server = await serve(t);
    const speaker = await open(t, server.pageUrl());
    const listener = await open(t, server.pageUrl());
    await speaker.evaluate(() => {
      // As Firefox is with a microphone of 24 kHz.
      window.AudioContext = class extends window.AudioContext {
        constructor(options) {
          super({ sampleRate: 24_000, ...options });
        }
        createMediaStreamSource(stream) {
          if (this.sampleRate !== 24_000) throw new window.DOMException("another rate", "NotSupportedError");
          window.microphoneContext = this;
          return super.createMediaStreamSource(stream);
        }
      };
    });
    await listener.click("#sound");
    await speaker.click("#microphone");
    await until(listener, () => window.telemesh.state().sound.peak > 0.01);
    await until(speaker, () => window.microphoneContext.currentTime > 4);
    const spokenS = await speaker.evaluate(() => window.microphoneContext.currentTime);
    // Without resampling there would be 25 packets for each second of sound, and not 50.
    await speaker.click("#microphone");
    await until(listener, () => window.telemesh.state().people.length === 0);
    assert.ok((await listener.evaluate(() => window.telemesh.state().sound.packets)) > 35 * spokenS);
  });
}
