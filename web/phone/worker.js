// Runs the core. It only moves data: the functions are those of web/glue/.
import { RATE_HZ, openReader, openWriter, qrCode } from "./media.js";
import { Wasm } from "./wasm.js";

/** @type {Wasm} */
let core;
/** @type {Record<string, WebAssembly.Module>} those that are loaded only when they are needed */
const modules = {};
/** @type {?Wasm} It lasts for one job, which gives its memory back, and leaves nothing of a trap. */
let coder = null;
/** @type {?string} the module that the present job has found that it lacks */
let needs = null;
/** @type {?import("./media.js").Reader} */
let reader = null;
/** @type {?import("./media.js").Writer} */
let writer = null;
/** @type {(item: {figures: unknown, content: ArrayBuffer}) => void} */
let takeItem = postMessage.bind(self);
let phone = 0, framesRead = 0;

/** @returns {ArrayBuffer} a copy of what the latest call gave */
const given = () => core.copy(core.c.phone_given(phone), core.c.phone_given_size(phone));
const givenText = () => new TextDecoder().decode(given());

/** @param {number} result @returns {number} */
function check(result) {
  if (result) return result;
  core.c.phone_error(phone);
  const { error, ...more } = JSON.parse(givenText());
  throw Object.assign(new Error(error), more);
}

/** @param {string} name @returns {WebAssembly.Module} */
function moduleOf(name) {
  if (modules[name]) return modules[name];
  needs = name;
  throw new Error(`${name} has not been loaded`);
}

/** @param {number} levels @param {number} width @param {number} height @param {number} channels
 * @param {number} quantizer @param {number} speed @param {number} out */
function codePicture(levels, width, height, channels, quantizer, speed, out) {
  try {
    const aom = (coder = coder || new Wasm(moduleOf("coder.wasm"), {}));
    const at = aom.withCopies([core.view(levels, width * height * channels)],
      (copy) => aom.c.code(copy, width, height, channels, quantizer, speed));
    const size = at && new DataView(aom.memory.buffer).getUint32(at, true);
    core.withCopies([aom.view(at + 4, size)], (bytes) => core.c.take_coded(out, bytes, size));
    aom.c.free(at);
  } catch (failure) {
    coder = null; // The core finds that it was given nothing, and says so.
  }
}

function state() {
  core.c.phone_state(phone);
  return JSON.parse(givenText());
}

/** @param {boolean} incoming */
function pixels(incoming) {
  const width = core.c.phone_pixels(phone, incoming);
  return { width, rgba: given() };
}

/** @param {Record<string, string>} settings */
function stage(settings) {
  core.c.settings_begin(phone);
  for (const pair of Object.entries(settings)) check(core.withCopies(pair, (key, value) => core.c.settings_stage(phone, key, value)));
}

/** @param {{settings: Record<string, string>, items: number, passphrase: string, hasPicture: boolean,
 *   hearsAnswers: boolean}} batch */
function begin({ settings, items, passphrase, hasPicture, hearsAnswers }) {
  stage(settings);
  check(core.withCopies([passphrase],
    (at) => core.c.compose_begin(phone, at, items, hasPicture, hearsAnswers)));
}

/** @param {{port: MessagePort, rateHz: number}} device */
function connect({ port, rateHz }) {
  let samplesSent = 0;
  check(core.c.phone_connect(phone, rateHz));
  port.onmessage = ({ data: { heard, gone } }) => {
    const discard = core.withCopies([heard], (at) => core.c.phone_exchange(phone, at, heard.length, (samplesSent - gone) / rateHz));
    if (discard) port.postMessage(null);
    const samples = new Float32Array(given());
    samplesSent += samples.length;
    if (samples.length) port.postMessage(samples, [samples.buffer]);
  };
}

/** @param {{kind: string, name: string, caption: string, content: ?(ImageData | Uint8Array)}} item */
function add({ kind, name, caption, content }) {
  const { data, width, height } = content instanceof ImageData ? content : { data: content || new Uint8Array(), width: 0, height: 0 };
  check(core.withCopies([name, caption, data], (...copies) => (kind === "picture"
    ? core.c.compose_picture(phone, ...copies, width, height) : core.c.compose_bytes(phone, ...copies, data.length, kind === "text"))));
  return { ...JSON.parse(givenText()), rgba: pixels(false).rgba };
}

/** @returns {?ArrayBuffer} the file, once it is whole */
function writeSound() {
  const file = /** @type {import("./media.js").Writer} */ (writer);
  check(core.c.sound_read(phone));
  const samples = new Float32Array(given());
  file.write(samples);
  if (samples.length) return null;
  writer = null;
  return file.close();
}

/** @returns {?number} the seconds so far, until the end */
function readRecording() {
  const { channels, read } = /** @type {import("./media.js").Reader} */ (reader), frames = read();
  if (!frames) return null;
  core.withCopies([frames], (at) => core.c.recording_write(phone, at, frames.length / channels));
  framesRead += frames.length / channels;
  return framesRead / RATE_HZ;
}

/** @param {{bytes: Uint8Array, passphrase: string}} sealed */
function unseal({ bytes, passphrase }) {
  const usual = takeItem;
  let opened = null;
  takeItem = (item) => (opened = item);
  const done = core.withCopies([bytes, passphrase], (at, words) => core.c.phone_unseal(phone, at, bytes.length, words));
  takeItem = usual;
  check(done);
  return opened;
}

/** @param {number} at @param {number} size */
function offerUnfinished(at, size) {
  const unfinished = core.copy(at, size);
  postMessage({ unfinished }, [unfinished]);
}

/** @param {number} ticket @param {number} at @param {number} size */
function orderSize(ticket, at, size) {
  const order = core.copy(at, size);
  postMessage({ ticket, order }, [order]);
}

/** It takes many seconds, so it is only for a worker that does nothing else.
 * @param {ArrayBuffer} order */
function fillOrder(order) {
  check(core.c.phone_fill_order(phone, core.copyIn(new Uint8Array(order)), order.byteLength));
  return new Uint8Array(given());
}

/** @param {{ticket: number, size: Uint8Array}} filled */
function takeSize({ ticket, size }) {
  core.withCopies([size], (at) => core.c.phone_take_size(phone, ticket, at, size.length));
}

/** @param {Uint8Array} bytes */
function restoreUnfinished(bytes) {
  check(core.withCopies([bytes], (at) => core.c.phone_restore_unfinished(phone, at, bytes.length)));
}

/** @type {Record<string, (what: any) => unknown>} */
const JOBS = {
  async start(/** @type {ArrayBuffer} */ bytes) {
    core = new Wasm(await WebAssembly.compile(bytes), {
      code_picture: codePicture,
      utc_milliseconds: Date.now,
      keep_unfinished: offerUnfinished,
      order_size: orderSize,
      keep_item: (/** @type {number} */ json, /** @type {number} */ at, /** @type {number} */ size) =>
        takeItem({ figures: JSON.parse(core.text(json)), content: core.copy(at, size) }),
    });
    phone = core.c.phone_create();
  },
  async load(/** @type {{name: string, bytes: ArrayBuffer}} */ { name, bytes }) {
    modules[name] = await WebAssembly.compile(bytes);
  },
  change(/** @type {Record<string, string>} */ changes) {
    stage(changes);
    if ("level" in changes) core.c.phone_use_staged_level(phone);
  },
  choices() {
    core.c.phone_choices(phone);
    return JSON.parse(givenText());
  },
  send: () => ({ sounds: check(core.c.compose_send(phone)), run: state().sending.run }),
  beginSound() {
    writer = openWriter(moduleOf("media.wasm"), check(core.c.sound_begin(phone)));
  },
  beginRecording(/** @type {{file: File, track: number}} */ { file, track }) {
    reader = openReader(moduleOf("media.wasm"), file, track);
    framesRead = 0;
    return reader && check(core.c.recording_begin(phone, reader.channels, RATE_HZ));
  },
  endRecording() {
    reader = null;
    check(core.c.recording_end(phone));
  },
  endSound: () => core.c.sound_end(phone),
  cancel: () => core.c.phone_cancel(phone),
  done: () => core.c.phone_done(phone),
  kept: (/** @type {number} */ identity) => core.c.phone_kept(phone, identity),
  finish: () => core.c.phone_finish(phone),
  incoming: () => pixels(true),
  makeUpPassphrase: () => check(core.c.phone_make_up_passphrase(phone)) && givenText(),
  qrCode: (/** @type {string} */ text) => qrCode(moduleOf("media.wasm"), text),
  state, connect, begin, add, writeSound, readRecording, unseal, restoreUnfinished, fillOrder, takeSize,
};

onmessage = async ({ data: { id, job, what } }) => {
  try {
    needs = null;
    postMessage({ id, result: await JOBS[job](what) });
  } catch (error) {
    const { message, advice, code } = /** @type {Error & {advice?: string, code?: string}} */ (error);
    postMessage({ id, error: message, advice, code, needs });
  }
  coder = null;
};
