// What the page's modules share: the back end as they see it, and small changes to the page.

/**
 * @typedef {{mode: ?string, snr_db: ?number, seconds: ?number, complete: boolean, verified: boolean, lossy: boolean,
 *   caption: ?string, callsign: ?string, reversed?: boolean, shift_hz?: ?number, progress?: number,
 *   width: number, height: number}} Figures
 * @typedef {Figures & {name: string, time: number, url: string}} Kept
 * @typedef {{connected: boolean, serial: boolean, output: string, input: string, trouble: ?string, listening?: boolean,
 *   level_db: number, clipping: boolean, overrun: boolean, spectrum_db: number[], constellation: number[],
 *   constellation_count: number, call?: ?{state: string, peer: string, outcome: ?string}}} Line
 * @typedef {{process: number, demo: boolean, line: Line, settings: Record<string, string | number | boolean>,
 *   outgoing: {version: number, width: number, height: number, channels: number, seconds: ?number, coded: boolean, sent: boolean},
 *   sending: {state: string, mode: ?string, remark: ?string, progress: number},
 *   incoming: ?(Figures & {version: number, final: boolean, progress: number, more_seconds: ?number}),
 *   gallery: {version: number, unsaved: number, lost: number, trouble: ?string}}} State
 * @typedef {{modes: string[], cards: {name: string, inputs: number, outputs: number}[]}} Choices
 */

/**
 * One telephone: a unit behind its routes, or the core in a worker. A promise is rejected with words for the user.
 * @typedef {object} Backend
 * @property {() => Promise<State>} state
 * @property {() => Promise<Choices>} choices
 * @property {(changes: Record<string, string>) => Promise<unknown>} change settings, which are remembered
 * @property {(picture: ?Blob, name: string) => Promise<unknown>} choose null is the test card
 * @property {(recording: Blob, name: string) => Promise<unknown>} decode
 * @property {(action: string, query?: Record<string, string>) => Promise<unknown>} ask send, cancel, delete and the like
 * @property {(kind: "incoming" | "outgoing") => Promise<Blob>} picture as a PNG
 * @property {() => Promise<Blob>} sound as a WAV
 * @property {(skip: number) => Promise<{total: number, pictures: Kept[]}>} gallery
 * @property {(on: boolean) => Promise<unknown>} [listen] unless it always does
 * @property {() => void} [wake] to be called within the tap that may lead to sound, as browsers demand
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

/** @param {string} id @returns {HTMLElement} a copy of that template */
export function fromTemplate(id) {
  const copy = document.importNode(find(document, `#${id}`, HTMLTemplateElement).content, true);
  return find(copy, "*", HTMLElement);
}

/** Leaves text that is the same alone, or a screen reader would repeat it.
 * @param {HTMLElement} element @param {string} text @param {string} [tone] "good" or "bad" */
export function say(element, text, tone = "") {
  if (element.textContent !== text) element.textContent = text;
  for (const name of ["good", "bad"]) element.classList.toggle(name, name === tone);
}

/** @param {HTMLElement} element @param {?string} text hides the element if there is none */
export function show(element, text) {
  element.hidden = !text;
  say(element, text || "");
}

/** Shows a picture, and lets go of the one before.
 * @param {HTMLImageElement} image @param {Blob} picture */
export function showBlob(image, picture) {
  const before = image.src;
  image.src = URL.createObjectURL(picture);
  URL.revokeObjectURL(before);
}
