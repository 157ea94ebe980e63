// The page as a telephone by itself: the back end that runs the core in a worker, on the device's own sound.
import { start } from "../page/app.js";
import { worthOf } from "../page/copies.js";
import { newCanvas, newName, png } from "../page/files.js";
import { refuse } from "../page/refusal.js";
import { Store } from "../page/store.js";
import { isOneFile, oneFile } from "./assets.js";
import { Audio } from "./audio.js";
import { Coder } from "./coder.js";
import { Core } from "./core.js";
import { PictureReader } from "./picture-reader.js";
import { takeShared } from "./shared.js";

/** @typedef {import("../page/common.js").State} State @typedef {import("../page/common.js").Figures} Figures */

const SETTINGS = "stillphone.settings", DEFAULTS = { mode: "auto", photo: "true", level: "-15", levels: "studio" };
const PHOTO_SIDE = 2048, PAGE_SIDE = 3200; // the most that the core has a use for
const USUAL_PHOTO_SIDE = 1600; // Coding the largest size takes a third less memory than from PHOTO_SIDE.
/** @type {Record<string, string>} */
const EXTENSIONS = { picture: "png", text: "txt", file: "bin", sealed: "age" };
const RECENT_ENTRIES = 128; // a whole batch, both sealed and opened
const UNFINISHED = { file: "unfinished", kind: "file", name: null, caption: null, width: null, height: null };

/** @returns {Record<string, string>} */
function remembered() {
  try {
    return JSON.parse(localStorage.getItem(SETTINGS) || "") || {};
  } catch (noneOrForbidden) {
    return {};
  }
}

/** @param {ArrayBuffer} rgba @param {number} width @returns {Promise<Blob>} */
function pngOf(rgba, width) {
  const image = new ImageData(new Uint8ClampedArray(rgba), width), pen = newCanvas(image.width, image.height);
  pen.putImageData(image, 0, 0);
  return png(pen);
}

/** @param {Record<string, string>} settings @returns {number} the longest side to read a picture at */
function sideFor({ document, photo, bytes, size }) {
  if (document === "true") return PAGE_SIDE;
  return photo === "true" && !bytes && !size ? USUAL_PHOTO_SIDE : PHOTO_SIDE;
}

/** The copies of an entry have one name, so that each takes the place of the one before. A redundant copy has
 * its own, and so has what is opened of an item that an earlier release kept.
 * @param {Figures} figures @returns {string} */
function nameOf({ kind, entry, began_ms: began, redundant }) {
  const number = entry && !redundant ? Number(entry) : Math.floor(Math.random() * 2 ** 48);
  return newName(EXTENSIONS[kind], began || Date.now()).replace(".", `-${number.toString(36)}.`);
}

class Phone {
  /** @param {Store} store @param {Store} shelf has one record, of what is unfinished */
  constructor(store, shelf) {
    this.store = store;
    this.shelf = shelf;
    this.core = new Core((news) => this.hear(news));
    this.coder = new Coder(this.core, refuse);
    this.reader = new PictureReader();
    this.isSaving = false;
    this.batches = 0; // that have been begun
    /** @type {Promise<unknown>} Items are kept in turn, as each is compared with those before it. */
    this.keeping = Promise.resolve();
    this.audio = new Audio(this.core, refuse);
    /** @type {Record<string, string>} */
    this.settings = { ...DEFAULTS, ...Object.fromEntries(Object.entries(remembered()).filter(([, value]) => value)) };
    this.process = Math.random();
    this.keptAt = 0;
    /** @type {?number} */
    this.recordingSeconds = null;
    /** @type {import("../page/common.js").Device} */
    this.device = {
      listen: (on) => this.audio.listen(on),
      wake: () => this.audio.wake(),
      vet: (file) => this.vet(file),
      shared: takeShared,
      qrCode: (text) => this.core.call("qrCode", text),
      oneFile,
    };
  }

  /** @param {{unfinished?: ArrayBuffer, order?: ArrayBuffer, ticket: number, figures: Figures,
   *   content: ArrayBuffer}} news */
  hear({ unfinished, order, ticket, figures, content }) {
    if (unfinished) this.keepUnfinished(unfinished).catch(() => null);
    else if (order) this.coder.take(ticket, order);
    else this.keep(figures, content).catch(refuse);
  }

  /** What Send will need is got ready meanwhile.
   * @param {File} picture */
  async vet(picture) {
    await this.reader.readAhead(picture, picture.name, USUAL_PHOTO_SIDE);
    this.core.load("coder.wasm").catch(() => null);
  }

  /** @param {Figures} size of a photograph @returns {Promise<import("../page/common.js").Kept | undefined>} */
  async storedSize({ identity, kind }) {
    const { entries } = await this.store.newest(RECENT_ENTRIES);
    return entries.find((kept) => kept.identity === identity && kept.kind === kind);
  }

  /** A size of a photograph takes the place of a worse one.
   * @param {Figures} figures @param {ArrayBuffer} bytes @returns {Promise<boolean>} whether it, or a better
   *   size, is on the disk */
  async put(figures, bytes) {
    const stored = figures.size_bytes ? await this.storedSize(figures) : undefined;
    if (stored && worthOf(stored) >= worthOf(figures)) return !stored.unkept;
    this.keptAt = Math.max(Date.now(), this.keptAt + 1); // A recording may give several at once.
    const content = figures.width ? pngOf(bytes, figures.width) : Promise.resolve(new Blob([bytes]));
    const file = stored ? stored.file : nameOf(figures);
    return this.store.put({ ...figures, file, time_ms: this.keptAt, content: () => content });
  }

  /** The far end is told that an item has come only once it is on the disk.
   * @param {Figures} figures @param {ArrayBuffer} bytes */
  async keep(figures, bytes) {
    const putting = this.keeping.then(() => this.put(figures, bytes));
    this.keeping = putting.catch(() => null);
    if (!(await putting)) return;
    if (figures.verified) await this.core.call("kept", figures.identity);
    if (navigator.storage && navigator.storage.persist) await navigator.storage.persist(); // Else Safari clears it after a week.
  }

  /** @param {ArrayBuffer} bytes empty if nothing is unfinished */
  async keepUnfinished(bytes) {
    if (!bytes.byteLength) return this.shelf.remove(UNFINISHED.file);
    await this.shelf.put({ ...UNFINISHED, time_ms: Date.now(), content: async () => new Blob([bytes]) });
  }

  /** What cannot be read is dropped. Its items can still be played again from their start. */
  async restoreUnfinished() {
    const { entries: [saved] } = await this.shelf.newest(1);
    if (!saved) return;
    const bytes = new Uint8Array(await (await saved.content()).arrayBuffer());
    await this.core.call("restoreUnfinished", bytes).catch(() => this.shelf.remove(saved.file));
  }

  /** @returns {Promise<State>} */
  async state() {
    /** @type {State} */
    const state = await this.core.call("state");
    if (state.sending.state !== "sending" && !this.isSaving) this.coder.stop();
    const { size: unsaved } = this.store.held, trouble = unsaved ? "This browser has no room, or keeps nothing" : null;
    Object.assign(state.line, { connected: true, serial: false, ...this.audio.follow(state.sending.state === "sending") });
    if (!state.line.listening) Object.assign(state.line, { level_db: -120, clipping: false });
    return {
      ...state, process: this.process, demo: false, private: false, settings: this.settings, recording_seconds: this.recordingSeconds,
      gallery: { folder: "", version: this.store.version, unsaved, lost: 0, trouble },
    };
  }

  async choices() {
    return { ...(await this.core.call("choices")), cards: [] };
  }

  /** @param {Record<string, string>} changes */
  async change(changes) {
    await this.core.call("change", changes);
    Object.assign(this.settings, changes);
    try {
      localStorage.setItem(SETTINGS, JSON.stringify({ ...remembered(), ...changes }));
    } catch (forbidden) {
      // They then last until the page is closed.
    }
  }

  /** @param {Record<string, string>} settings @param {number} items @param {string} passphrase
   * @param {boolean} forSound @returns {Promise<import("../page/common.js").Batch>} */
  async compose({ pictures, ...settings }, items, passphrase, forSound) {
    const { core, reader } = this, side = sideFor(settings);
    const hearsAnswers = !forSound && Boolean(this.audio.microphone);
    const number = ++this.batches, isLatest = () => number === this.batches;
    if (!forSound) this.audio.connect().catch(() => null); // It is ready by send(), which tells of a failure.
    await core.call("begin", { settings, items, passphrase, hasPicture: pictures === "true", hearsAnswers });
    return {
      async add({ kind, name, content }, caption) {
        const image = kind === "picture" && content && (await reader.take(content, name, side));
        const what = image || (content && new Uint8Array(await content.arrayBuffer()));
        const needsCoder = image && settings.photo === "true";
        if (needsCoder) await core.load("coder.wasm");
        if (!isLatest()) throw new Error("It was cancelled, and something else is being sent.");
        const transfer = needsCoder ? [image.data.buffer] : []; // Else the job may have to be done again.
        const { rgba, ...made } = await core.call("add", { kind, name, caption, content: what }, transfer);
        return { ...made, picture: made.width && (await pngOf(rgba, made.width)) };
      },
      send: () => this.audio.whileStarting(() => core.call("send")),
      sound: (cancelled) => this.makeSound(cancelled),
    };
  }

  /** @param {AbortSignal} cancelled @returns {Promise<Blob>} */
  async makeSound(cancelled) {
    let file = null;
    await this.core.call("beginSound");
    this.isSaving = true;
    cancelled.addEventListener("abort", () => this.coder.stop());
    try {
      while (!file && !cancelled.aborted) {
        file = await this.core.call("writeSound");
        await this.coder.answering;
      }
    } finally {
      this.isSaving = false;
      await this.core.call("endSound");
    }
    return new Blob(file ? [file] : [], { type: "audio/mp4" });
  }

  /** A film may have its sound in any of its tracks.
   * @param {File} file @param {AbortSignal} cancelled */
  async decode(file, cancelled) {
    /** @type {?Error} */
    let refusal = new Error("it is no recording, or of a kind that this page cannot open.");
    try {
      for (let track = 0; !cancelled.aborted && (await this.core.call("beginRecording", { file, track })); track++) {
        do this.recordingSeconds = await this.core.call("readRecording");
        while (this.recordingSeconds !== null && !cancelled.aborted);
        refusal = await this.core.call("endRecording").then(() => null, (error) => error);
        if (!refusal) return;
      }
    } finally {
      this.recordingSeconds = null;
    }
    throw Object.assign(refusal, { message: `${file.name}: ${refusal.message}` });
  }

  /** @param {string} action @param {Record<string, string>} [query] */
  ask(action, query = {}) {
    return action === "delete" ? this.store.remove(query.name) : this.core.call(action);
  }

  async incoming() {
    const { rgba, width } = await this.core.call("incoming");
    return pngOf(rgba, width);
  }

  /** @param {number} count */
  history(count) {
    return this.store.newest(count);
  }

  /** @param {import("../page/common.js").Kept} sealed @param {string} passphrase */
  async unseal(sealed, passphrase) {
    const bytes = new Uint8Array(await (await sealed.content()).arrayBuffer());
    const opened = await this.core.call("unseal", { bytes, passphrase });
    const { identity, mode, seconds, snr_db, sending, began_ms, missing, size_bytes, sharpening } = sealed;
    const entry = sending ? sealed.entry : null;
    const heard = { identity, mode, seconds, snr_db, entry, sending, began_ms, missing, size_bytes, sharpening };
    await this.keep({ ...opened.figures, ...heard }, opened.content);
  }

  makeUpPassphrase() {
    return this.core.call("makeUpPassphrase");
  }
}

async function open() {
  const phone = new Phone(await Store.open("stillphone"), await Store.open("stillphone unfinished"));
  await phone.core.start();
  await phone.restoreUnfinished();
  await phone.core.call("change", { level: phone.settings.level }).catch(() => null);
  return phone;
}

open().then((phone) => start(async () => [phone]), (error) => refuse(new Error(
  `stillphone could not start (${error.message}). It needs a browser of 2023 or later, with WebAssembly turned on.`)));
if (!isOneFile && "serviceWorker" in navigator) navigator.serviceWorker.register("service-worker.js").catch(() => null);
