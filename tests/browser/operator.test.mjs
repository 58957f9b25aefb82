// The operator's page in Chromium.

import { after, before, describe } from "node:test";

import { launch, openPage } from "./browser.mjs";
import { mockShootTests } from "./mock_shoot_tests.mjs";
import { makeStage } from "./shoot.mjs";
import { shootTests } from "./shoot_tests.mjs";

describe("the operator's page", () => {
  let browser;
  const open = (t, url, options) => openPage(t, browser, url, options);

  before(async () => {
    makeStage();
    browser = await launch();
  });
  after(() => browser?.close());

  describe("with a master and its nodes", () => shootTests(open));
  describe("with a mock of the master", () => mockShootTests(open));
});
