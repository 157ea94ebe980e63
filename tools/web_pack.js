// Usage: node web_pack.js WASM BUILD
// Puts the page together, as the folder BUILD/web/ and as the one file BUILD/stillphone.html.
const { execFileSync } = require("child_process");
const { createHash } = require("crypto");
const fs = require("fs");
const { gzipSync } = require("zlib");

const [wasm, build] = process.argv.slice(2);
const LICENCES = {
  "stillphone": "LICENSE", "libaom": `${wasm}/src/aom/LICENSE`, "libaom's patent grant": `${wasm}/src/aom/PATENTS`,
  "dav1d": `${wasm}/src/dav1d/COPYING`, "KissFFT": `${wasm}/src/kissfft/COPYING`,
  "KissFFT's terms": `${wasm}/src/kissfft/LICENSES/BSD-3-Clause`, "SpeexDSP": `${wasm}/src/speexdsp/COPYING`, "zlib": `${wasm}/src/zlib/LICENSE`,
  "libsodium": `${wasm}/src/libsodium/LICENSE`, "qrcodegen": `${wasm}/src/qr-code-generator/c/qrcodegen.h`,
  "FFmpeg, unchanged and in media.wasm alone; its source is the package ffmpeg of the system that built this page": `${wasm}/src/ffmpeg/COPYING.LGPLv2.1`,
};
const POLICY = "default-src 'none'; base-uri 'none'; form-action 'none'";

/** @param {string} path @returns {string} */
const text = (path) => fs.readFileSync(path, "utf8");
/** @param {string} path @param {string[]} more @returns {string} */
const bundle = (path, ...more) => execFileSync("esbuild", [path, "--bundle", "--minify", "--target=es2020", ...more]).toString();
/** @param {string | Buffer} content @returns {string} */
const hash = (content) => createHash("sha256").update(content).digest("base64");

/** @param {string} policy @param {string} head in place of the panel's style and script @returns {string} */
function page(policy, head) {
  return text("web/page/index.html").replace(/<link rel="stylesheet"[^]*?<\/script>/, () => head)
    .replace('<meta name="viewport"', `<meta http-equiv="Content-Security-Policy" content="${POLICY}; ${policy}">\n$&`);
}

const script = bundle("web/phone/phone.js"), style = bundle("web/page/page.css");
const licences = Object.entries(LICENCES).map(([name, path]) => `${name}\n\n${text(path).split("#pragma once")[0]}`).join("\n\n");
/** @type {Record<string, string | Buffer>} */
const parts = {
  "worker.js": bundle("web/phone/worker.js"), "worklet.js": bundle("web/phone/worklet.js"),
  ...Object.fromEntries(["core.wasm", "coder.wasm", "media.wasm"].map((name) => [name, fs.readFileSync(`${wasm}/${name}`)])),
};

/** @param {string} oneFile */
function writeFolder(oneFile) {
  /** @type {Record<string, string | Buffer>} */
  const files = {
    ...parts, "phone.js": script, "page.css": style, "icon.svg": text("web/page/icon.svg"), "licences.txt": licences, "stillphone.html": oneFile,
    "index.html": page(
      "script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; img-src 'self' blob:; connect-src 'self' blob:; manifest-src 'self'",
      '<link rel="manifest" href="manifest.json">\n<link rel="apple-touch-icon" href="icon-192.png">\n'
      + '<link rel="stylesheet" href="page.css">\n<script type="module" src="phone.js"></script>'),
  };
  for (const name of ["manifest.json", "icon-192.png", "icon-512.png"]) files[name] = fs.readFileSync(`web/phone/${name}`);
  const about = { version: hash(Object.values(files).map(hash).join()), files: ["./", ...Object.keys(files)] };
  files["service-worker.js"] = bundle("web/phone/service-worker.js", `--define:BUILD=${JSON.stringify(about)}`);
  fs.rmSync(`${build}/web`, { recursive: true, force: true });
  fs.mkdirSync(`${build}/web`, { recursive: true });
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(`${build}/web/${name}`, content);
}

/** @returns {string} */
function makeOneFile() {
  const policy = `script-src 'sha256-${hash(script)}' 'wasm-unsafe-eval' data:; worker-src blob: data:; style-src 'sha256-${hash(style)}'; `
    + "img-src data: blob:; connect-src blob:";
  const within = Object.entries(parts).map(([name, content]) =>
    `<script type="application/gzip" id="${name}">${gzipSync(content, { level: 9 }).toString("base64")}</script>\n`);
  return page(policy, `<style>${style}</style>\n<script type="module">${script}</script>`)
    .replace(/"icon\.svg"/g, `"data:image/svg+xml;base64,${fs.readFileSync("web/page/icon.svg").toString("base64")}"`)
    .replace("</body>", () => `${within.join("")}<script type="text/plain" id="licences">\n${licences}</script>\n</body>`);
}

const oneFile = makeOneFile();
writeFolder(oneFile);
fs.writeFileSync(`${build}/stillphone.html`, oneFile);
console.log(`${build}/web/ is for a web server, and ${build}/stillphone.html runs from a disk.`);
