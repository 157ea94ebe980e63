// Why something could not be done, where it is seen wherever the page is scrolled to.
import { find, say } from "./common.js";
import { plainly } from "./words.js";

const box = find(document, "#refusal", HTMLElement);

/** @param {Error} error */
export function refuse(error) {
  box.hidden = false;
  say(find(box, "p", HTMLElement), plainly(error.message));
}

export function clearRefusal() {
  box.hidden = true;
}

find(box, "button", HTMLElement).onclick = clearRefusal;
