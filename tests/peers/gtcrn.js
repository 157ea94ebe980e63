// Usage: node gtcrn.js FOLDER
// Passes raw 16-bit sound at 16,000 Hz through GTCRN, a neural noise suppressor that calling apps on the web use.
// FOLDER has the two files of its audio worklet, which this runs as a browser would. Each block
// comes out as soon as it has gone in.
const fs = require("fs");

const folder = process.argv[2], BLOCK = 128;

async function main() {
  let Worklet;
  Object.assign(globalThis, {
    sampleRate: 16000,
    AudioWorkletProcessor: class { port = { addEventListener() {} }; },
    registerProcessor: (name, made) => (Worklet = made),
  });
  const source = fs.readFileSync(`${folder}/gtcrn/workletProcessor.js`, "utf8");
  new Function(source.replaceAll("import.meta.url", '"file:///"'))();
  const worklet = new Worklet({ processorOptions: { wasmBinary: fs.readFileSync(`${folder}/gtcrn.wasm`), maxChannels: 1 } });
  while (!worklet.processor) await new Promise((done) => setTimeout(done, 5));
  let left = Buffer.alloc(0);
  for await (const more of process.stdin) {
    const bytes = Buffer.concat([left, more]), whole = bytes.length - (bytes.length % (2 * BLOCK));
    left = bytes.subarray(whole);
    process.stdout.write(clean(worklet, bytes.subarray(0, whole)));
  }
}

function clean(worklet, bytes) {
  for (let start = 0; start < bytes.length; start += 2 * BLOCK) {
    const heard = Float32Array.from({ length: BLOCK }, (_, i) => bytes.readInt16LE(start + 2 * i) / 32768);
    const cleaned = new Float32Array(BLOCK);
    worklet.process([[heard]], [[cleaned]]);
    cleaned.forEach((sample, i) => bytes.writeInt16LE(Math.round(32767 * Math.max(-1, Math.min(1, sample))), start + 2 * i));
  }
  return bytes;
}

main();
