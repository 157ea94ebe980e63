// What the page's modules share: the shapes of the unit's answers, asking it, and small changes to the page.

/**
 * @typedef {{mode: ?string, snr_db: ?number, seconds: ?number, complete: boolean, verified: boolean,
 *   caption: ?string, width: number, height: number}} Figures
 * @typedef {{connected: boolean, serial: boolean, output: string, input: string, trouble: ?string,
 *   level_db: number, clipping: boolean, overrun: boolean, spectrum_db: number[], constellation: number[],
 *   constellation_count: number}} Line
 * @typedef {{process: number, demo: boolean, line: Line, settings: Record<string, string | number | boolean>,
 *   outgoing: {version: number, width: number, height: number, seconds: number, coded: boolean},
 *   sending: {state: string, mode: ?string, remark: ?string, progress: number},
 *   incoming: ?(Figures & {version: number, final: boolean, progress: number, more_seconds: ?number}),
 *   gallery: {version: number, unsaved: number, lost: number, trouble: ?string}}} State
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

/** @param {string} unit @param {string} path @param {Record<string, string>} [query] @returns {string} */
export function address(unit, path, query = {}) {
  return `${path}?${new URLSearchParams({ ...query, unit })}`;
}

/** @param {string} url @param {RequestInit} [how] @returns {Promise<any>} throws the unit's own words */
export async function ask(url, how) {
  const response = await fetch(url, how).catch(() => {
    throw new Error("The unit did not answer.");
  });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}

/** @param {number} seconds @returns {string} */
export function duration(seconds) {
  return seconds < 100 ? `${seconds.toFixed(seconds < 10 ? 1 : 0)} s` : `${(seconds / 60).toFixed(1)} min`;
}

/** @param {Figures} picture @returns {string} */
export function figures(picture) {
  const parts = [picture.mode || `${picture.width}×${picture.height}`];
  if (picture.seconds !== null) parts.push(duration(picture.seconds));
  if (picture.snr_db !== null) parts.push(`SNR ${Math.round(picture.snr_db)} dB`);
  return parts.map((part) => part.replace(/ /g, "\u00a0")).join(" · ");
}
