// Usage: node gtcrn.js FOLDER
// Passes raw 16-bit sound at 16,000 Hz through GTCRN, a neural noise suppressor that calling apps on the web use.
// FOLDER has the two files of its audio worklet, which this runs as a browser would.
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
  const bytes = fs.readFileSync(0);
  for (let start = 0; start + 2 * BLOCK <= bytes.length; start += 2 * BLOCK) {
    const heard = Float32Array.from({ length: BLOCK }, (_, i) => bytes.readInt16LE(start + 2 * i) / 32768);
    const cleaned = new Float32Array(BLOCK);
    worklet.process([[heard]], [[cleaned]]);
    cleaned.forEach((sample, i) => bytes.writeInt16LE(Math.round(32767 * Math.max(-1, Math.min(1, sample))), start + 2 * i));
  }
  process.stdout.write(bytes);
}

main();
