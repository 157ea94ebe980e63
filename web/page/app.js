// The page: one telephone, or the demonstration's two, kept up to date for as long as it is open.
import { Changes, part } from "./common.js";
import { Demonstration } from "./demonstration.js";
import { clearRefusal, refuse } from "./refusal.js";
import { Telephone } from "./telephone.js";

/** @typedef {import("./common.js").Backend} Backend */

const REFRESH_MS = 100, IDLE_MS = 400, UNSEEN_MS = 1000;
const DOUBLE_TAP_MS = 500, DOUBLE_TAP_PIXELS = 30;
/** @type {Telephone[]} */
let telephones = [];
/** @type {?Demonstration} */
let demonstration = null;

/** @param {Backend[]} backends */
function build(backends) {
  const isDemo = backends.length > 1;
  telephones = backends.map((backend, i) => new Telephone(backend, "ab"[i], isDemo ? `Unit ${"AB"[i]}` : "stillphone"));
  part(document, "main").replaceChildren(...telephones.map((telephone) => telephone.root));
  demonstration = isDemo ? new Demonstration(telephones) : null;
  part(document, "#noise").hidden = !isDemo;
  document.body.classList.toggle("demo", isDemo);
  if (backends[0].device) backends[0].device.shared().then((files) => telephones[0].take(files), refuse);
}

/** @param {() => Promise<Backend[]>} connect
 * @param {boolean} known whether the unit answered last time; if not, it may be another one
 * @returns {Promise<number>} milliseconds until the next time */
async function update(connect, known) {
  if (!known) {
    const backends = await connect();
    if (telephones.length !== backends.length) build(backends);
    else clearRefusal();
    telephones.forEach((telephone) => (telephone.changes = new Changes()));
  }
  const states = await Promise.all(telephones.map((telephone) => telephone.refresh()));
  if (demonstration) await demonstration.follow(states);
  return telephones.every((telephone) => telephone.isIdle()) ? IDLE_MS : REFRESH_MS;
}

/** @param {() => Promise<Backend[]>} connect @param {boolean} known */
async function refresh(connect, known) {
  const wait = await update(connect, known).catch(() => 0);
  part(document, "#stopped").hidden = wait > 0;
  document.body.classList.toggle("offline", !wait);
  setTimeout(refresh, wait && !document.hidden ? wait : UNSEEN_MS, connect, wait > 0);
}

/** The second tap of two would do it all again, or press whatever has come in the button's place. */
function ignoreDoubleTaps() {
  /** @type {?MouseEvent} */
  let pressed = null;
  document.addEventListener("click", (event) => {
    if (!event.isTrusted || !(event.target instanceof Element)) return;
    const isNear = pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < DOUBLE_TAP_PIXELS;
    if (pressed && isNear && event.timeStamp - pressed.timeStamp < DOUBLE_TAP_MS) {
      event.preventDefault();
      event.stopPropagation();
    } else {
      pressed = event.target.closest("button:not(.repeats)") && event;
    }
  }, { capture: true });
}

/** @param {EventTarget | null} target @param {?DataTransfer} transfer goes to the telephone that the target is in, else the first */
function handOver(target, transfer) {
  const telephone = telephones.find(({ root }) => target instanceof Node && root.contains(target)) || telephones[0];
  if (telephone && transfer) telephone.take([...transfer.files]);
}

/** @param {() => Promise<Backend[]>} connect is called again whenever they have stopped answering */
export function start(connect) {
  ignoreDoubleTaps();
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    handOver(event.target, event.dataTransfer);
  };
  document.addEventListener("paste", (event) => handOver(event.target, event.clipboardData));
  refresh(connect, false);
}
