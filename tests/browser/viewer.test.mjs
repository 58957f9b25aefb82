// The viewer in Chromium. The suites share one browser and one simulated clip.

import { after, before, describe } from "node:test";

import { launch, openPage } from "./browser.mjs";
import { makeClip } from "./clip.mjs";
import { clipTests } from "./clip_tests.mjs";
import { controlTests } from "./control_tests.mjs";
import { run } from "./program.mjs";
import { roomTests } from "./room_tests.mjs";

describe("the viewer", () => {
  let browser;
  const open = (t, url, options) => openPage(t, browser, url, options);

  before(async () => {
    makeClip();
    run("convert", "clip.tmv", "-o", "clip.html");
    browser = await launch();
  });
  after(() => browser?.close());

  describe("with a clip", () => clipTests(open));
  describe("under a hand", () => controlTests(open));
  describe("in a room", () => roomTests(open));
});
