// The page: one telephone, or the demonstration's two, kept up to date for as long as it is open.
import { find, say } from "./common.js";
import { clearRefusal } from "./refusal.js";
import { Unit } from "./unit.js";

/** @typedef {import("./common.js").Backend} Backend */

const REFRESH_MS = 100, IDLE_MS = 400, UNSEEN_MS = 1000;
/** @type {Unit[]} */
let units = [];
const slider = find(document, "#noise input", HTMLInputElement);
const stopped = find(document, "#stopped", HTMLElement);

/** @param {Backend[]} backends */
function build(backends) {
  const demo = backends.length > 1, alone = Boolean(backends[0].listen);
  units.forEach((unit) => unit.camera.stop());
  units = backends.map((backend, i) => new Unit(backend, "ab"[i], demo ? `Unit ${"AB"[i]}` : alone ? "Telephone" : "This unit"));
  find(document, "main", HTMLElement).replaceChildren(...units.map((unit) => unit.root));
  find(document, "#noise", HTMLElement).hidden = !demo;
  find(document, "#motto", HTMLElement).hidden = !alone;
  document.body.classList.toggle("demo", demo);
  document.body.classList.toggle("alone", alone);
}

function showNoise() {
  say(find(document, "#noise output", HTMLElement), `SNR ${-Number(slider.value)} dB`);
  slider.setAttribute("aria-valuetext", `SNR ${-Number(slider.value)} dB`);
}

/** @param {EventTarget | null} target @returns {Unit} the one that it lies in, else the first */
function unitAt(target) {
  return units.find((unit) => target instanceof Node && unit.root.contains(target)) || units[0];
}

/** @param {() => Promise<Backend[]>} connect
 * @param {boolean} known whether the unit answered last time; if not, it may be another one
 * @returns {Promise<number>} milliseconds until the next time */
async function update(connect, known) {
  if (!known) {
    const backends = await connect();
    if (units.length !== backends.length) build(backends);
    units.forEach((unit) => (unit.versions = {}));
    clearRefusal();
  }
  const [state] = await Promise.all(units.map((unit) => unit.refresh()));
  if (state.demo && units[0].changed("noise", state.settings.snr) && !(known && slider === document.activeElement)) {
    slider.value = String(-Number(state.settings.snr));
    showNoise();
  }
  return state.line.listening === false && !units[0].busy && !units[0].pending ? IDLE_MS : REFRESH_MS;
}

/** @param {() => Promise<Backend[]>} connect @param {boolean} known */
async function refresh(connect, known) {
  const wait = await update(connect, known).catch(() => 0);
  stopped.hidden = wait > 0;
  document.body.classList.toggle("offline", !wait);
  setTimeout(refresh, wait && !document.hidden ? wait : UNSEEN_MS, connect, wait > 0);
}

/** @param {() => Promise<Backend[]>} connect is called again whenever they have stopped answering */
export function start(connect) {
  slider.oninput = showNoise;
  slider.onchange = () => units.forEach((unit) => unit.act(() => unit.backend.ask("settings", { snr: String(-Number(slider.value)) })));
  document.ondragover = (event) => event.preventDefault();
  document.ondrop = (event) => {
    event.preventDefault();
    unitAt(event.target).take(event.dataTransfer && event.dataTransfer.files);
  };
  document.addEventListener("paste", (event) => unitAt(document.activeElement).take(event.clipboardData && event.clipboardData.files));
  refresh(connect, false);
}
