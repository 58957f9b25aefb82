// Writes the viewer, and the operator's page, each as one HTML file that needs nothing else, and the
// npm package of the player.
//
//     node viewer/build.mjs RECEIVER.wasm VIEWER.html [OPERATOR.html [PLAYER_FOLDER VERSION]]

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { build } from "esbuild";

const root = fileURLToPath(new URL(".", import.meta.url));
const read = (path) => readFileSync(root + path, "utf8");

async function bundle(entry, define = {}) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "iife",
    target: ["es2022", "safari16.4"],
    legalComments: "none",
    loader: { ".glsl": "text" },
    define,
    write: false,
  });
  return outputFiles[0].text.trim();
}

/** Allows the page's own script and style, its own server, and `allowed`. */
function contentSecurityPolicy(script, style, allowed) {
  const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return [
    "default-src 'none'",
    ["script-src", hash(script), ...allowed.scripts].join(" "),
    `style-src ${hash(style)}`,
    `worker-src ${allowed.workers}`,
    [...new Set(["img-src", "data:", ...allowed.files])].join(" "),
    ["connect-src 'self'", ...allowed.files].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

function fillTemplate(template, allowed, { script, style, ...others }) {
  if (/<!--|<\/script/i.test(script)) throw new Error("the script would break out of its element");
  const parts = {
    policy: contentSecurityPolicy(script, style, allowed),
    icon: `data:image/svg+xml,${encodeURIComponent(read("src/icon.svg").trim())}`,
    icons: read("src/icons.svg").trim(),
    style,
    script,
    ...others,
  };
  return read(template)
    .replace(/\n\s*/g, "\n")
    .replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
}

async function makeViewer(wasm) {
  const code = await bundle("src/page/main.ts", {
    WORKER_SOURCE: JSON.stringify(await bundle("src/worker/main.ts")),
    WORKLET_SOURCE: JSON.stringify(await bundle("src/worklet/main.ts")),
  });
  // The microphone's audio worklet is a blob, and counts as a script. A glTF's parts are read by URL.
  const allowed = { scripts: ["'wasm-unsafe-eval'", "blob:"], workers: "blob:", files: ["blob:", "data:"] };
  const notice = "Includes three.js, and the decoder of meshoptimizer (MIT, Copyright Arseny Kapoulkine).";
  return fillTemplate("src/index.html", allowed, {
    script: `/*! ${notice}\n\n${read("node_modules/three/LICENSE")}*/\n${code}`,
    style: await bundle("src/style.css"),
    receiver: wasm.toString("base64"),
  });
}

async function makeOperatorPage() {
  const allowed = { scripts: [], workers: "'none'", files: [] };
  return fillTemplate("src/operator/index.html", allowed, {
    script: await bundle("src/operator/main.ts"),
    style: await bundle("src/operator/style.css"),
  });
}

function writePage(path, page) {
  writeFileSync(`${path}.part`, page);
  renameSync(`${path}.part`, path);
}

async function writePlayer(folder, version, viewerPage) {
  const about = {
    name: "telemesh-player",
    version,
    description: "An element that plays telemesh's clips and rooms",
    type: "module",
    exports: { types: "./index.d.ts", default: "./index.js" },
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(`${folder}/package.json`, JSON.stringify(about, null, 2));
  for (const name of ["index.d.ts", "README.md"]) {
    writeFileSync(`${folder}/${name}`, read(`src/player/${name}`));
  }
  const script = await bundle("src/player/element.ts", { VIEWER_PAGE: JSON.stringify(viewerPage) });
  writePage(`${folder}/index.js`, script);
}

const [wasmPath, viewerPath, operatorPath, playerFolder, version] = process.argv.slice(2);
if (!viewerPath || (playerFolder && !version) || process.argv.length > 7) {
  console.error("usage: build.mjs RECEIVER.wasm VIEWER.html [OPERATOR.html [PLAYER_FOLDER VERSION]]");
  process.exit(2);
}
const viewerPage = await makeViewer(readFileSync(wasmPath));
writePage(viewerPath, viewerPage);
if (playerFolder) await writePlayer(playerFolder, version, viewerPage);
if (operatorPath) writePage(operatorPath, await makeOperatorPage());
