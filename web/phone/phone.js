// The page as a telephone by itself: the back end that runs the core in a worker, on the device's own sound.
import { start } from "../page/app.js";
import { RATE_HZ, newCanvas, newName, png, readPicture, readSound, wav } from "../page/files.js";
import { refuse } from "../page/refusal.js";
import { isOneFile } from "./assets.js";
import { Audio } from "./audio.js";
import { Core } from "./core.js";
import { Store, remember, remembered } from "./store.js";

/** @typedef {import("../page/common.js").State} State */

const RECORDING_STEP = 2 * RATE_HZ; // frames, between which the page can paint and a call goes on

/** @param {{rgba: ArrayBuffer, width: number}} pixels @returns {Promise<Blob>} */
function pngOf({ rgba, width }) {
  const image = new ImageData(new Uint8ClampedArray(rgba), width), pen = newCanvas(image.width, image.height);
  pen.putImageData(image, 0, 0);
  return png(pen);
}

/** A setting that this release does not know, or no longer takes, must not cost the others.
 * @param {Core} core */
async function restoreSettings(core) {
  await core.call("change", { photo: "true" });
  for (const [key, value] of Object.entries(remembered())) await core.call("change", { [key]: value }).catch(() => null);
}

/** @returns {Promise<import("../page/common.js").Backend>} */
async function open() {
  const store = await Store.open();
  /** @type {Promise<unknown>} Pictures are stored in turn, so that a finished one follows its rough one. */
  let storing = Promise.resolve();
  const core = await Core.start(({ identity, figures, pixels }) => {
    storing = storing.then(async () => {
      const stored = await store.add(identity, figures, newName("png"), await pngOf(pixels));
      if (stored && figures.verified) await core.call("kept", identity);
    }).catch(refuse);
  });
  const audio = new Audio(core, refuse);
  await restoreSettings(core);

  /** Coding holds the worker for seconds, and the sound would break off.
   * @param {string} job @param {unknown} [what] */
  async function callUnlessSending(job, what) {
    if ((await core.call("state")).sending.state === "sending") throw new Error("A picture is being sent. Cancel that first.");
    return core.call(job, what);
  }

  return {
    async state() {
      /** @type {State} */
      const state = await core.call("state");
      audio.follow(state.sending.state === "sending");
      Object.assign(state.line, { connected: true, serial: false, trouble: null, listening: audio.listening });
      if (!audio.listening) Object.assign(state.line, { level_db: -120, clipping: false });
      return { ...state, process: 0, demo: false, gallery: store.state() };
    },
    choices: async () => ({ modes: (await core.call("state")).modes, cards: [] }),
    async change(changes) {
      await callUnlessSending("change", changes);
      remember(changes);
    },
    async choose(file, name) {
      const pen = file && (await readPicture(file, name));
      await callUnlessSending("choose", pen && pen.getImageData(0, 0, pen.canvas.width, pen.canvas.height));
    },
    async decode(file, name) {
      const { frames, channels } = await readSound(file, name), step = RECORDING_STEP * channels;
      await core.call("beginRecording", { channels, rateHz: RATE_HZ });
      for (let at = 0; at < frames.length; at += step) await core.call("writeRecording", { frames: frames.slice(at, at + step), channels });
      if (!(await core.call("endRecording"))) throw new Error(`${name}: no picture found in ${Math.round(frames.length / channels / RATE_HZ)} s`);
    },
    async ask(action, query = {}) {
      if (action === "delete") return store.remove(query.name);
      if (action !== "send") return core.call(action);
      return audio.whileStarting((await core.call("state")).settings.mode === "auto", (hearing) => core.call("send", hearing));
    },
    picture: async (kind) => pngOf(await core.call("pixels", kind === "incoming")),
    async sound() {
      const { samples, rateHz } = await callUnlessSending("sound");
      return wav(new Float32Array(samples), 1, rateHz);
    },
    gallery: (skip) => store.page(skip),
    listen: (on) => audio.listen(on),
    wake: () => audio.wake(),
  };
}

open().then((backend) => start(async () => [backend]), (error) => refuse(new Error(
  `stillphone could not start (${error.message}). It needs a browser of 2023 or later, with WebAssembly turned on.`)));
if (!isOneFile && "serviceWorker" in navigator) navigator.serviceWorker.register("service-worker.js").catch(() => null);
