// The page: one unit, or the demonstration's two, kept up to date for as long as it is open.
import { address, ask, find, say } from "./common.js";
import { Unit } from "./unit.js";

/** @type {Unit[]} */
let units = [];
const slider = find(document, "#noise input", HTMLInputElement);
const stopped = find(document, "#stopped", HTMLElement);

/** @param {boolean} demo */
function build(demo) {
  units.forEach((unit) => unit.camera.stop());
  units = demo ? [new Unit("a", "Unit A"), new Unit("b", "Unit B")] : [new Unit("a", "This unit")];
  find(document, "main", HTMLElement).replaceChildren(...units.map((unit) => unit.root));
  find(document, "#noise", HTMLElement).hidden = !demo;
  document.body.classList.toggle("demo", demo);
}

function showNoise() {
  say(find(document, "#noise output", HTMLElement), `SNR ${-Number(slider.value)} dB`);
  slider.setAttribute("aria-valuetext", `SNR ${-Number(slider.value)} dB`);
}

/** @param {EventTarget | null} target @returns {Unit} the one that it lies in, else the first */
function unitAt(target) {
  return units.find((unit) => target instanceof Node && unit.root.contains(target)) || units[0];
}

/** @param {boolean} known whether the unit answered last time; if not, it may be another one */
async function update(known) {
  if (!known) {
    const { demo } = await ask(address("a", "api/state"));
    if (units.length !== (demo ? 2 : 1)) build(demo);
    units.forEach((unit) => (unit.versions = {}));
  }
  const [state] = await Promise.all(units.map((unit) => unit.refresh()));
  if (state.demo && units[0].changed("noise", state.settings.snr) && !(known && slider === document.activeElement)) {
    slider.value = String(-Number(state.settings.snr));
    showNoise();
  }
}

/** @param {boolean} known */
async function refresh(known) {
  const answered = await update(known).then(() => true, () => false);
  stopped.hidden = answered;
  document.body.classList.toggle("offline", !answered);
  setTimeout(refresh, answered && !document.hidden ? 100 : 1000, answered);
}

slider.oninput = showNoise;
slider.onchange = () => units.forEach((unit) => unit.act(() => unit.post("settings", { snr: String(-Number(slider.value)) })));
document.ondragover = (event) => event.preventDefault();
document.ondrop = (event) => {
  event.preventDefault();
  unitAt(event.target).take(event.dataTransfer && event.dataTransfer.files);
};
document.addEventListener("paste", (event) => unitAt(document.activeElement).take(event.clipboardData && event.clipboardData.files));
refresh(false);
