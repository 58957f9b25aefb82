// The npm package, as `npm pack` makes it, in a page of its own.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readFile, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";

import { launch, openPage, until } from "./browser.mjs";
import { program, scratch, serve } from "./program.mjs";

const site = scratch("site");
const PAGE = `<!doctype html><script type="module" src="node_modules/telemesh-player/index.js"></script>
<script>window.heard = []; for (const type of ["load", "error"]) document.addEventListener(type, (event) => {
  if (event.target.id === "player") heard.push(event.message ?? type); }, true);</script>
<telemesh-player id="player" src="ball-v1.tmv"></telemesh-player>`;

const setAttribute = (page, ...pair) => page.evaluate((p) => window.player.setAttribute(...p), pair);
const untilHeard = (page, index) => until(page, (i) => window.heard[i], index);

describe("<telemesh-player>", () => {
  let browser;
  let url;
  const server = createServer((request, response) => {
    readFile(join(site, new URL(request.url, url).pathname), (error, bytes) => {
      const type = request.url.endsWith(".js") ? "text/javascript" : "text/html";
      response.writeHead(error ? 404 : 200, { "Content-Type": type }).end(bytes);
    });
  });

  before(async () => {
    mkdirSync(site);
    writeFileSync(join(site, "package.json"), "{}");
    writeFileSync(join(site, "index.html"), PAGE);
    for (const name of ["ball-v1.tmv", "graph-v1.tmv"]) {
      copyFileSync(new URL(`../golden/${name}`, import.meta.url), join(site, name));
    }
    const npm = (...words) => execFileSync("npm", [...words, "--prefix", site], { cwd: site, stdio: "pipe" });
    const packed = String(npm("pack", join(program, "../../viewer/player"))).trim();
    npm("install", "--offline", "--no-audit", `./${packed}`);
    await once(server.listen(0, "127.0.0.1"), "listening");
    url = `http://127.0.0.1:${server.address().port}/index.html`;
    browser = await launch();
  });
  after(() => Promise.all([browser?.close(), server.close()]));

  it("plays, seeks, and steers another clip", async (t) => {
    const page = await openPage(t, browser, url);
    assert.equal(await untilHeard(page, 0), "load");
    await until(page.frames()[1], () => window.telemesh.performers()[0]?.triangleCount > 100);
    await page.evaluate(() => [window.player.pause(), (window.player.currentTime = window.player.duration)]);
    await until(page, () => window.player.paused && window.player.currentTime === window.player.duration);

    await setAttribute(page, "src", "graph-v1.tmv");
    assert.equal(await untilHeard(page, 1), "load");
    assert.deepEqual(await page.evaluate(() => window.player.clips), ["walk", "quick"]);
    await page.evaluate(() => window.player.steer("quick"));
    await until(page.frames()[1], () => window.telemesh.state().graphClip === 1);
  });

  it("says what is wrong with a source", async (t) => {
    const page = await openPage(t, browser, url);
    await untilHeard(page, 0);
    await setAttribute(page, "src", "missing.tmv");
    assert.match(await untilHeard(page, 1), /404/);
    await setAttribute(page, "src", "index.html");
    assert.match(await untilHeard(page, 2), /not a/);
    await setAttribute(page, "room", "javascript:void 0");
    assert.match(await untilHeard(page, 3), /link of a room/);
  });

  it("shows a room", async (t) => {
    const room = await serve(t, "site/ball-v1.tmv", "--allow-origin", new URL(url).origin);
    const page = await browser.newPage();
    t.after(() => page.close());
    await page.goto(url);
    await untilHeard(page, 0);
    const entered = page.waitForEvent("framenavigated", (frame) => frame.url() === room.pageUrl());
    await setAttribute(page, "room", room.pageUrl());
    await until(await entered, () => window.telemesh?.performers().length === 1);
  });
});
