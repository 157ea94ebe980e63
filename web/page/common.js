// What the page's modules share: the back end as they see it, and small changes to the page.

/**
 * What is known of an item. docs/scripting.md explains the keys. What earlier releases kept lacks some of them.
 * @typedef {{kind: string, name: ?string, caption: ?string, width: ?number, height: ?number, private?: boolean, number?: number,
 *   of?: number, mode?: ?string, snr_db?: ?number, seconds?: ?number, complete?: boolean, verified?: boolean, lossy?: boolean,
 *   callsign?: ?string, reversed?: boolean, shift_hz?: ?number, progress?: number, more_seconds?: ?number, lost_pixels?: number,
 *   damaged_pixels?: number, live?: boolean, poor?: boolean, identity?: number,
 *   sharpening?: boolean, sharper_seconds?: ?number, size_bytes?: ?number,
 *   entry?: ?(number | string), sending?: ?number, began_ms?: ?number, missing?: number[], redundant?: boolean}} Figures
 * @typedef {Figures & {file: string, time_ms: number, content: () => Promise<Blob>, unkept?: boolean}} Kept
 * @typedef {{state: string, mode?: ?string, remark?: ?string, progress?: number, seconds?: number,
 *   delivered_bytes?: ?number, sharpening?: boolean, sharper?: ?string,
 *   forecast?: ?{gone: number, first: ?number, good: number, mobile: number, poor: number,
 *     usual_path: string}}} Outcome
 * @typedef {{connected: boolean, serial: boolean, output: string, input: string, trouble: ?string, listening?: boolean,
 *   muted?: boolean, level_db: number, clipping: boolean, overrun: boolean, spectrum_db: number[], constellation: number[],
 *   constellation_count: number, call?: ?{state: string, peer: string, outcome: ?string}}} Line
 * @typedef {Figures & {version: number, final: boolean, stopped: boolean, progress: number, missing: number[]}} Incoming
 * @typedef {{process: number, demo: boolean, private: boolean, line: Line, settings: Record<string, string | number | boolean>,
 *   sending: Outcome & {run: number, earlier: Outcome[]}, incoming: ?Incoming, recording_seconds: ?number, seems_rebuilt: boolean,
 *   gallery: {folder: string, version: number, unsaved: number, lost: number, trouble: ?string}}} State
 * @typedef {{abilities: import("./settings.js").Abilities[],
 *   cards: {name: string, inputs: number, outputs: number}[]}} Choices
 * @typedef {{kind: "picture" | "text" | "file", name: string, content: ?Blob}} Thing a picture with no content is the test card
 */

/**
 * What one press of Send or Save sound has begun.
 * @typedef {object} Batch
 * @property {(thing: Thing, caption: string) => Promise<{width: ?number, height: ?number, lossy: boolean, picture: ?Blob}>} add
 * @property {() => Promise<{run: number, sounds: number}>} send
 * @property {(cancelled: AbortSignal) => Promise<Blob>} sound
 */

/**
 * One telephone: a unit behind its routes, or the core in a worker. A promise is rejected with words for the user.
 * @typedef {object} Backend
 * @property {() => Promise<State>} state
 * @property {() => Promise<Choices>} choices
 * @property {(changes: Record<string, string>) => Promise<unknown>} change settings, which are remembered
 * @property {(settings: Record<string, string>, items: number, passphrase: string, forSound: boolean) => Promise<Batch>} compose
 * @property {(recording: File, cancelled: AbortSignal) => Promise<unknown>} decode
 * @property {(action: string, query?: Record<string, string>) => Promise<unknown>} ask cancel, done, delete and the like
 * @property {() => Promise<Blob>} incoming the picture as it stands
 * @property {(count: number) => Promise<{total: number, entries: Kept[]}>} history what has been received, newest first
 * @property {(sealed: Kept, passphrase: string) => Promise<unknown>} unseal adds what it holds to the history
 * @property {() => Promise<string>} makeUpPassphrase
 * @property {Device} [device] unless it is a unit
 */

/**
 * What only a telephone that runs in the browser has.
 * @typedef {object} Device
 * @property {(on: boolean) => Promise<unknown>} listen
 * @property {() => void} wake to be called within the tap that may lead to sound, as browsers demand
 * @property {(picture: File) => Promise<unknown>} vet refuses a picture that it could not send
 * @property {() => Promise<File[]>} shared what another app has handed to the page
 * @property {(text: string) => Promise<ImageData>} qrCode
 * @property {() => Promise<Blob>} oneFile
 */

/**
 * @template {Element} T
 * @param {ParentNode} root
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(root, selector, type) {
  const element = root.querySelector(selector);
  if (!(element instanceof type)) throw new Error(`the page has no ${selector}`);
  return element;
}

/** @param {ParentNode} root @param {string} selector @returns {HTMLElement} */
export function part(root, selector) {
  return find(root, selector, HTMLElement);
}

/** @param {string} id @returns {HTMLElement} a copy of that template */
export function fromTemplate(id) {
  return part(document.importNode(find(document, `#${id}`, HTMLTemplateElement).content, true), "*");
}

/** Leaves text that is the same alone, or a screen reader would repeat it.
 * @param {HTMLElement} element @param {string} text @param {string} [tone] "good" or "bad" */
export function say(element, text, tone = "") {
  if (element.textContent !== text) element.textContent = text;
  for (const name of ["good", "bad"]) element.classList.toggle(name, name === tone);
}

/** @param {HTMLElement} element @param {?string | undefined} text hides the element if there is none @param {string} [tone] */
export function show(element, text, tone) {
  element.hidden = !text;
  say(element, text || "", tone);
}

/** Shows a picture, and lets go of the one before.
 * @param {HTMLImageElement} image @param {Blob} picture */
export function showBlob(image, picture) {
  const before = image.src;
  image.src = URL.createObjectURL(picture);
  URL.revokeObjectURL(before);
}

/** Unlike confirm(), it does not stall the sound on an iPhone.
 * @param {HTMLDialogElement} dialog @returns {Promise<string>} the value of the button that closed it */
export function answerTo(dialog) {
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

/** Tells which values differ from those that it was last given. */
export class Changes {
  constructor() {
    /** @type {Map<string, string>} */
    this.seen = new Map();
  }

  /** @param {string} name @param {unknown} value @returns {boolean} */
  isNew(name, value) {
    const before = this.seen.get(name);
    this.seen.set(name, JSON.stringify(value));
    return before !== this.seen.get(name);
  }
}
