// Runs the core. It only moves data: the functions are those of web/glue/.
import { Wasm } from "./wasm.js";

/** @type {Wasm} */
let core;
/** @type {?WebAssembly.Module} */
let coderModule = null;
/** @type {?MessagePort} */
let speaker = null;
let phone = 0, coderWanted = false, samplesSent = 0;

/** @returns {ArrayBuffer} a copy of what the latest call gave */
const given = () => core.view(core.c.phone_given(phone), core.c.phone_given_size(phone)).slice().buffer;

/** @param {number} done */
function check(done) {
  if (!done) throw Object.assign(new Error(core.text(core.c.phone_error(phone))), coderWanted && { name: "NeedsCoder" });
}

/** A new instance each time gives its memory back, and is sound after a trap.
 * @param {number} levels @param {number} width @param {number} height @param {number} channels
 * @param {number} quantizer @param {number} speed @param {number} out */
function codePicture(levels, width, height, channels, quantizer, speed, out) {
  coderWanted = !coderModule;
  if (!coderModule) return;
  try {
    const coder = new Wasm(coderModule, {});
    const at = coder.withCopy(core.view(levels, width * height * channels), (copy) => coder.c.code(copy, width, height, channels, quantizer, speed));
    const size = at && new DataView(coder.memory.buffer).getUint32(at, true);
    core.withCopy(coder.view(at + 4, size), (bytes) => core.c.take_coded(out, bytes, size));
  } catch (failure) {
    // The core finds that it was given nothing, and says so.
  }
}

function state() {
  core.c.phone_state(phone);
  return JSON.parse(new TextDecoder().decode(given()));
}

/** @param {boolean} incoming */
function pixels(incoming) {
  const width = core.c.phone_pixels(phone, incoming);
  return { width, rgba: given() };
}

/** @param {{heard: Float32Array, gone: number}} block @param {number} rateHz */
function exchange({ heard, gone }, rateHz) {
  const port = /** @type {MessagePort} */ (speaker);
  const queuedSeconds = (samplesSent - gone) / rateHz;
  const discard = core.withCopy(heard, (at) => core.c.phone_exchange(phone, at, heard.length, queuedSeconds));
  if (discard) port.postMessage(null);
  const samples = new Float32Array(given());
  samplesSent += samples.length;
  if (samples.length) port.postMessage(samples, [samples.buffer]);
}

/** @type {Record<string, (what: any) => unknown>} */
const JOBS = {
  async start(/** @type {ArrayBuffer} */ bytes) {
    core = new Wasm(await WebAssembly.compile(bytes), {
      code_picture: codePicture,
      fill_at_random: (/** @type {number} */ at, /** @type {number} */ size) => core.view(at, size).set(crypto.getRandomValues(new Uint8Array(size))),
      keep_picture: () => postMessage({ identity: core.c.phone_incoming_identity(phone), figures: state().incoming, pixels: pixels(true) }),
    });
    phone = core.c.phone_create();
  },
  async loadCoder(/** @type {ArrayBuffer} */ bytes) {
    coderModule = await WebAssembly.compile(bytes);
  },
  connect(/** @type {{port: MessagePort, rateHz: number}} */ { port, rateHz }) {
    check(core.c.phone_connect(phone, rateHz));
    speaker = port;
    port.onmessage = ({ data }) => exchange(data, rateHz);
  },
  change(/** @type {Record<string, string>} */ changes) {
    for (const [key, value] of Object.entries(changes)) {
      check(core.withCopy(key, (keyAt) => core.withCopy(value, (valueAt) => core.c.phone_stage(phone, keyAt, valueAt))));
    }
    check(core.c.phone_apply(phone));
  },
  choose: (/** @type {?ImageData} */ image) =>
    check(image ? core.withCopy(image.data, (at) => core.c.phone_choose(phone, at, image.width, image.height)) : core.c.phone_choose(phone, 0, 0, 0)),
  send: (/** @type {boolean} */ hearing) => check(core.c.phone_send(phone, hearing)),
  cancel: () => core.c.phone_cancel(phone),
  kept: (/** @type {number} */ identity) => core.c.phone_kept(phone, identity),
  finish: () => core.c.phone_finish(phone),
  sound() {
    const rateHz = core.c.phone_sound(phone);
    check(rateHz);
    return { samples: given(), rateHz };
  },
  beginRecording: (/** @type {{channels: number, rateHz: number}} */ { channels, rateHz }) =>
    check(core.c.recording_begin(phone, channels, rateHz)),
  writeRecording: (/** @type {{frames: Float32Array, channels: number}} */ { frames, channels }) =>
    core.withCopy(frames, (at) => core.c.recording_write(phone, at, frames.length / channels)),
  endRecording: () => core.c.recording_end(phone),
  state,
  pixels,
};

onmessage = async ({ data: { id, job, what } }) => {
  try {
    coderWanted = false;
    postMessage({ id, result: await JOBS[job](what) });
  } catch (error) {
    postMessage({ id, error: /** @type {Error} */ (error).message, name: /** @type {Error} */ (error).name });
  }
};
