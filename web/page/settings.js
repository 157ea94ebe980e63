// The controls of a telephone's settings. What they show at the press of Send is what is used, whether or not it has been remembered.
import { Changes, find, part, say } from "./common.js";
import { clearRefusal, refuse } from "./refusal.js";

/** @typedef {import("./common.js").State} State */
/**
 * What the core says that a mode can do. docs/unit.md explains the keys.
 * @typedef {{mode: string, purpose: string, everyday: boolean, pictures: string[], limits: boolean,
 *   levels: boolean}} Abilities
 */

/** @type {Abilities} until the core has said */
const UNKNOWN = { mode: "", purpose: "", everyday: false, pictures: [], limits: true, levels: false };

/** @param {string} kind @returns {boolean} */
const isExact = (kind) => kind === "exact" || kind === "1991";

export class Settings {
  /** @param {HTMLElement} root @param {import("./common.js").Backend} backend */
  constructor(root, backend) {
    this.root = root;
    this.backend = backend;
    this.changes = new Changes();
    /** @type {Abilities[]} */
    this.abilities = [];
    this.pending = 0;
    /** @type {Promise<unknown>} */
    this.queue = Promise.resolve();
    this.hasCards = this.isSerial = false;
    this.controls = [...root.querySelectorAll(".settings [name]")].map((control) => /** @type {HTMLInputElement | HTMLSelectElement} */ (control));
    this.kinds = [...part(root, ".kind").querySelectorAll("input")];
    for (const control of this.controls) control.onchange = () => this.change(control.name);
    for (const kind of this.kinds) Object.assign(kind, { name: `kind-${root.id}`, onchange: () => this.chooseKind(kind.value) });
    part(root, ".fold").onclick = () => this.unfold(part(root, ".settings").hidden);
  }

  /** @param {boolean} open */
  unfold(open) {
    part(this.root, ".settings").hidden = !open;
    part(this.root, ".fold").setAttribute("aria-expanded", String(open));
  }

  /** @param {string} name @returns {string} */
  get(name) {
    const control = this.controls.find((each) => each.name === name);
    const value = control ? control.value : "";
    return name === "seconds" ? value.trim().replace(",", ".") : value;
  }

  /** @param {string} name @param {string} value */
  set(name, value) {
    for (const control of this.controls.filter((each) => each.name === name)) {
      if (control instanceof HTMLSelectElement && ![...control.options].some((option) => option.value === value)) control.add(new Option(value));
      control.value = value;
    }
  }

  /** @returns {string} "photo", "page", "exact" or "1991" */
  kind() {
    return (this.kinds.find(({ checked }) => checked) || this.kinds[0]).value;
  }

  /** @param {string} value */
  setKind(value) {
    this.kinds.forEach((kind) => (kind.checked = kind.value === value));
  }

  /** @param {string} [mode] the chosen one by default @returns {Abilities} */
  abilitiesOf(mode = this.get("mode")) {
    return this.abilities.find((each) => each.mode === mode) || UNKNOWN;
  }

  /** The mode stays if it can send that kind, and else gives way to the first that can.
   * @param {string} kind */
  chooseKind(kind) {
    const suited = [this.abilitiesOf(), ...this.abilities].find(({ pictures }) => pictures.includes(kind));
    if (suited) this.set("mode", suited.mode);
    this.set("size", "");
    this.set("colour", "");
    if (isExact(kind)) this.set("bytes", "");
    this.remember("mode", "photo", "bytes", "size", "colour");
  }

  /** @param {string} name */
  change(name) {
    if (name !== "mode") return this.remember(name);
    const { pictures } = this.abilitiesOf();
    if (pictures.length === 1) this.setKind(pictures[0]);
    else if (this.kind() === "1991") this.setKind("exact");
    if (this.kind() === "1991") return this.chooseKind("1991");
    this.remember("mode", "photo");
  }

  /** @param {string[]} names */
  remember(...names) {
    const changes = Object.fromEntries(names.map((name) => [name, name === "photo" ? String(!isExact(this.kind())) : this.get(name)]));
    this.showWhatApplies();
    this.pending++;
    this.queue = this.queue.then(() => this.backend.change(changes)).then(clearRefusal, refuse).finally(() => this.pending--);
  }

  /** @returns {boolean} */
  isSettled() {
    return this.pending === 0;
  }

  /** What the controls say. The core's planner makes a mode, a shape and limits of it.
   * @param {boolean} hasPictures @returns {Record<string, string>} */
  forSending(hasPictures) {
    const kind = hasPictures ? this.kind() : "";
    const always = ["mode", "fit", "level", "seconds", "levels", "callsign"];
    return {
      ...Object.fromEntries(always.map((name) => [name, this.get(name)])),
      pictures: String(hasPictures),
      photo: String(kind === "photo"),
      document: String(kind === "page"),
      bytes: kind === "photo" ? this.get("bytes") : "",
      size: kind === "page" ? "" : this.get("size"),
      colour: kind === "exact" ? this.get("colour") : "",
    };
  }

  /** @returns {Record<string, string>} */
  forLive() {
    return { ...this.forSending(true), photo: "true", document: "false", seconds: "", colour: "" };
  }

  offerModes() {
    /** @param {boolean} wanted */
    const options = (wanted) => this.abilities.filter(({ everyday }) => everyday === wanted)
      .map(({ mode, purpose }) => new Option(`${mode}: ${purpose}`, mode));
    const group = document.createElement("optgroup");
    group.label = "For those who know their line";
    group.append(...options(false));
    part(this.root, "[name=mode]").replaceChildren(...options(true), group);
  }

  /** @param {import("./common.js").Choices} choices @param {State} state */
  offer({ abilities, cards }, { line, demo }) {
    const before = this.controls.map(({ value }) => value);
    this.abilities = abilities;
    this.offerModes();
    for (const [setting, key] of /** @type {const} */ ([["device", "outputs"], ["input-device", "inputs"]])) {
      const names = cards.filter((card) => card[key]).map(({ name }) => new Option(name));
      find(this.root, `[name=${setting}]`, HTMLSelectElement).replaceChildren(new Option("The default card", ""), ...names);
    }
    this.controls.forEach(({ name }, i) => before[i] && this.set(name, before[i]));
    this.isSerial = line.serial;
    this.hasCards = !demo && !line.call && !line.serial && !this.backend.device;
    this.showWhatApplies();
  }

  /** Only a setting that has changed in the back end is shown anew, so what is being typed or was refused stays.
   * @param {State} state */
  follow({ settings }) {
    for (const { name } of this.controls) {
      const value = name === "fit" && settings.fit_chosen === false ? "" : String(settings[name] || "").replace(/^false$/, "");
      if (this.changes.isNew(name, value)) this.set(name, value);
    }
    const { pictures } = this.abilitiesOf(String(settings.mode));
    const wished = String(settings.photo) === "true" || settings.bytes ? "photo" : "exact";
    const kind = pictures.length === 1 ? pictures[0] : wished;
    if (this.changes.isNew("kind", kind) && (kind !== "photo" || isExact(this.kind()))) this.setKind(kind);
    this.showWhatApplies();
  }

  showWhatApplies() {
    const kind = this.kind(), { limits: isCoded, levels } = this.abilitiesOf();
    this.setKind(kind);
    for (const input of this.kinds) {
      const label = /** @type {HTMLElement} */ (input.parentElement);
      label.classList.toggle("chosen", input.checked);
      label.hidden = input.value === "exact" && !input.checked && Boolean(this.backend.device); // A phone has little room.
    }
    say(part(this.root, ".level-db"), `${this.get("level")} dB`);
    const applies = {
      sound: !this.isSerial, cards: this.hasCards, coded: isCoded, sstv: levels,
      sized: isCoded && kind !== "page", photo: isCoded && kind === "photo", exact: kind === "exact",
    };
    for (const [name, shown] of Object.entries(applies)) {
      this.root.querySelectorAll(`.settings .${name}`).forEach((control) => control.toggleAttribute("hidden", !shown));
    }
  }
}
