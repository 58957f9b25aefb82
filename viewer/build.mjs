// Writes the viewer, and the operator's page, each as one HTML file that needs nothing else.
//
//     node viewer/build.mjs RECEIVER.wasm VIEWER.html [OPERATOR.html]

import { createHash } from "node:crypto";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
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

const [wasmPath, viewerPath, operatorPath] = process.argv.slice(2);
if (!viewerPath || process.argv.length > 5) {
  console.error("usage: node viewer/build.mjs RECEIVER.wasm VIEWER.html [OPERATOR.html]");
  process.exit(2);
}
writePage(viewerPath, await makeViewer(readFileSync(wasmPath)));
if (operatorPath) writePage(operatorPath, await makeOperatorPage());
