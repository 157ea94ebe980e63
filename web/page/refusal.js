// Why something could not be done, where it is seen wherever the page is scrolled to.
import { find, say } from "./common.js";
import { plainly } from "./words.js";

const box = find(document, "#refusal", HTMLElement);

/** What the core or a route has refused. Its message leaves out the advice, which is for the command line. */
export class Refusal extends Error {
  /** @param {{error: string, advice?: ?string, code?: ?string}} answer as docs/unit.md describes it */
  constructor({ error, advice, code }) {
    super(advice ? error.slice(0, -`; ${advice}`.length) : error);
    this.advice = advice;
    this.code = code;
  }
}

/** @param {Error} error */
export function refuse(error) {
  box.hidden = false;
  say(find(box, "p", HTMLElement), plainly(error.message));
}

export function clearRefusal() {
  box.hidden = true;
}

find(box, "button", HTMLElement).onclick = clearRefusal;
