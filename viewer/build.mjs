// Writes the viewer as one HTML file that needs nothing else.
//
//     node viewer/build.mjs RECEIVER.wasm OUT.html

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

function contentSecurityPolicy(script, style) {
  const hash = (text) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
  return [
    "default-src 'none'",
    // The microphone's audio worklet is a blob, and counts as a script.
    `script-src ${hash(script)} 'wasm-unsafe-eval' blob:`,
    `style-src ${hash(style)}`,
    "worker-src blob:",
    "img-src data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; ");
}

async function makePage(wasm) {
  const style = await bundle("src/style.css");
  const code = await bundle("src/page/main.ts", {
    WORKER_SOURCE: JSON.stringify(await bundle("src/worker/main.ts")),
    WORKLET_SOURCE: JSON.stringify(await bundle("src/worklet/main.ts")),
  });
  const script = `/*! Includes three.js.\n\n${read("node_modules/three/LICENSE")}*/\n${code}`;
  if (/<!--|<\/script/i.test(script)) throw new Error("the script would break out of its element");

  const parts = {
    policy: contentSecurityPolicy(script, style),
    icon: `data:image/svg+xml,${encodeURIComponent(read("src/icon.svg").trim())}`,
    icons: read("src/icons.svg").trim(),
    receiver: wasm.toString("base64"),
    style,
    script,
  };
  return read("src/index.html")
    .replace(/\n\s*/g, "\n")
    .replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
}

const [wasmPath, output] = process.argv.slice(2);
if (process.argv.length !== 4) {
  console.error("usage: node viewer/build.mjs RECEIVER.wasm OUT.html");
  process.exit(2);
}
writeFileSync(`${output}.part`, await makePage(readFileSync(wasmPath)));
renameSync(`${output}.part`, output);
