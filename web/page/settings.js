// The controls of a telephone's settings.
import { find, say } from "./common.js";
import { modeName } from "./words.js";

/** @typedef {import("./common.js").State} State */

export class Settings {
  /** @param {HTMLElement} root @param {(changes: Record<string, string>) => void} change */
  constructor(root, change) {
    this.root = root;
    this.controls = [...root.querySelectorAll("[name]")].map((control) => /** @type {HTMLInputElement | HTMLSelectElement} */ (control));
    this.kinds = [...find(root, ".kind", HTMLElement).querySelectorAll("input")];
    const mode = find(root, "[name=mode]", HTMLSelectElement);
    for (const control of this.controls) {
      control.onchange = () => change({ [control.name]: control.value, ...(mode.value === "classic" && { photo: "false", bytes: "" }) });
    }
    for (const kind of this.kinds) {
      kind.name = `kind-${root.id}`;
      // A photo cannot go in the mode classic, and the picture of 1991 is none of SSTV's.
      kind.onchange = () => change({
        photo: kind.value, bytes: "", size: "", colour: "",
        ...((kind.value === "true" ? mode.value === "classic" : this.isSstv) && { mode: "auto" }),
      });
    }
    this.isSstv = false;
  }

  /** @param {import("./common.js").Choices} choices @param {State} state */
  offer({ modes, cards }, state) {
    const [auto, any, ...rest] = modes.map((mode) => new Option(modeName(mode), mode));
    const group = Object.assign(document.createElement("optgroup"), { label: "For those who know their line" });
    group.append(...rest);
    find(this.root, "[name=mode]", HTMLElement).replaceChildren(auto, any, group);
    for (const [setting, key] of /** @type {const} */ ([["device", "outputs"], ["input-device", "inputs"]])) {
      const names = new Set(["", ...cards.filter((card) => card[key]).map((card) => card.name), String(state.settings[setting] || "")]);
      find(this.root, `[name=${setting}]`, HTMLElement).replaceChildren(...[...names].map((name) => new Option(name || "The default card", name)));
    }
  }

  /** @param {State} state @param {boolean} hasCards */
  show({ settings, line, outgoing }, hasCards) {
    for (const control of this.controls) {
      const value = String(settings[control.name] || (settings[control.name] === false ? false : ""));
      if (control instanceof HTMLSelectElement && ![...control.options].some((option) => option.value === value)) {
        control.add(new Option(value));
      }
      if (control !== document.activeElement || !control.matches("[type=text]")) control.value = value;
    }
    this.isSstv = !outgoing.coded && settings.mode !== "classic";
    const photo = outgoing.coded && Boolean(settings.photo || settings.bytes);
    for (const kind of this.kinds) {
      kind.checked = kind.value === String(photo || this.isSstv);
      /** @type {HTMLElement} */ (kind.parentElement).classList.toggle("chosen", kind.checked);
    }
    say(find(this.root, ".level-db", HTMLElement), `${settings.level} dB`);
    const applies = {
      ".sound, .instruments": !line.serial, ".cards": hasCards && !line.serial, ".coded, .caption-field": outgoing.coded,
      ".sstv": this.isSstv, ".photo": photo, ".exact": outgoing.coded && !photo,
    };
    for (const [selector, shown] of Object.entries(applies)) {
      this.root.querySelectorAll(selector).forEach((part) => part.toggleAttribute("hidden", !shown));
    }
  }
}
