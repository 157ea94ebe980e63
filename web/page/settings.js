// The controls of a telephone's settings. What they show at the press of Send is what is used, whether or not it has been remembered.
import { Changes, find, part, say } from "./common.js";
import { clearRefusal, refuse } from "./refusal.js";
import { isSstv, modeName } from "./words.js";

/** @typedef {import("./common.js").State} State */

const CARRY_ALL = ["auto", "voice", "any"]; // and not just open pictures

/** @param {string} kind @returns {boolean} */
const isExact = (kind) => kind === "exact" || kind === "1991";

export class Settings {
  /** @param {HTMLElement} root @param {import("./common.js").Backend} backend */
  constructor(root, backend) {
    this.root = root;
    this.backend = backend;
    this.changes = new Changes();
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

  /** @param {string} kind */
  chooseKind(kind) {
    const mode = this.get("mode"), isCoded = mode !== "classic" && !isSstv(mode);
    const suitsMode = kind === "page" ? CARRY_ALL.includes(mode) : isCoded || (kind === "photo" && isSstv(mode));
    this.set("mode", kind === "1991" ? "classic" : suitsMode ? mode : "auto");
    this.set("size", "");
    this.set("colour", "");
    if (isExact(kind)) this.set("bytes", "");
    this.remember("mode", "photo", "bytes", "size", "colour");
  }

  /** @param {string} name */
  change(name) {
    if (name !== "mode") return this.remember(name);
    if (this.get("mode") === "classic") {
      this.setKind("1991");
      return this.chooseKind("1991");
    }
    if (isSstv(this.get("mode"))) this.setKind("photo");
    if (this.kind() === "1991") this.setKind("exact");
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

  /** @param {boolean} hasPictures @param {boolean} canHearAnswers @returns {Record<string, string>} */
  forSending(hasPictures, canHearAnswers) {
    const kind = hasPictures ? this.kind() : "", chosen = this.get("mode");
    const wanted = !hasPictures && chosen === "classic" ? "auto" : chosen; // 1991 is for pictures alone
    /** @param {string} name @param {boolean} applies */
    const pair = (name, applies = true) => [name, applies ? this.get(name) : ""];
    return {
      mode: wanted === "auto" && !canHearAnswers ? "voice" : wanted, photo: String(kind === "photo"), document: String(kind === "page"),
      fit: this.get("fit") || (isSstv(chosen) ? "pad" : ""), // A portrait would lose its head.
      ...Object.fromEntries([pair("level"), pair("seconds"), pair("levels"), pair("callsign"),
        pair("bytes", kind === "photo"), pair("size", kind !== "page"), pair("colour", kind === "exact")]),
    };
  }

  /** @param {boolean} canHearAnswers @returns {Record<string, string>} */
  forLive(canHearAnswers) {
    const settings = this.forSending(true, canHearAnswers);
    return { ...settings, photo: String(settings.mode !== "classic"), document: "false", seconds: "", colour: "" };
  }

  /** @param {import("./common.js").Choices} choices @param {State} state */
  offer({ modes, cards }, { line, demo }) {
    const before = this.controls.map(({ value }) => value), options = modes.map((mode) => new Option(modeName(mode), mode));
    const group = Object.assign(document.createElement("optgroup"), { label: "For those who know their line" });
    group.append(...options.filter(({ value }) => !CARRY_ALL.includes(value)));
    part(this.root, "[name=mode]").replaceChildren(...CARRY_ALL.flatMap((mode) => options.filter(({ value }) => value === mode)), group);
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
    const isPhoto = String(settings.photo) === "true" || Boolean(settings.bytes) || isSstv(String(settings.mode));
    const kind = settings.mode === "classic" ? "1991" : isPhoto ? "photo" : "exact";
    if (this.changes.isNew("kind", kind) && (kind !== "photo" || isExact(this.kind()))) this.setKind(kind);
    this.showWhatApplies();
  }

  showWhatApplies() {
    const kind = this.kind(), mode = this.get("mode"), isCoded = mode !== "classic" && !isSstv(mode);
    this.setKind(kind);
    for (const input of this.kinds) {
      const label = /** @type {HTMLElement} */ (input.parentElement);
      label.classList.toggle("chosen", input.checked);
      label.hidden = input.value === "exact" && !input.checked && Boolean(this.backend.device); // A phone has little room.
    }
    say(part(this.root, ".level-db"), `${this.get("level")} dB`);
    const applies = {
      sound: !this.isSerial, cards: this.hasCards, coded: isCoded, sstv: isSstv(mode),
      sized: isCoded && kind !== "page", photo: isCoded && kind === "photo", exact: kind === "exact",
    };
    for (const [name, shown] of Object.entries(applies)) {
      this.root.querySelectorAll(`.settings .${name}`).forEach((control) => control.toggleAttribute("hidden", !shown));
    }
  }
}
