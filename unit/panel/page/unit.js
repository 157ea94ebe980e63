// One unit's front panel: turns its controls into requests, and its state into words and pictures.
import { Camera } from "./camera.js";
import { address, ask, duration, figures, find, fromTemplate, say, show } from "./common.js";
import { Gallery } from "./gallery.js";
import { Meters } from "./meters.js";

/** @typedef {import("./common.js").State} State */

const MOST_UPLOAD_MB = 64;
/** @type {Record<string, string>} */
const LINES = {
  auto: "asks the far unit", any: "any call, room or radio",
  classic: "as in 1991", cable: "cable or clean digital line", phone: "telephone line",
  noisy: "noisy line, FM radio", room: "loudspeaker to microphone", weak: "very weak signal", mobile: "narrow band, speech codec",
};
/** @type {Record<string, [string, string]>} */
const OUTCOMES = {
  idle: ["Drop or paste a picture here, or use the camera", ""], sending: ["Sending", ""], sent: ["Sent", ""],
  delivered: ["Delivered", "good"], cancelled: ["Cancelled", ""], failed: ["Failed", "bad"],
};

export class Unit {
  /** @param {string} id "a" or "b" @param {string} name */
  constructor(id, name) {
    this.id = id;
    this.root = fromTemplate("unit");
    this.root.id = id;
    this.meters = new Meters(this.root);
    this.gallery = new Gallery(this.part(".gallery"), id);
    this.camera = new Camera(find(this.root, "video", HTMLVideoElement), find(this.root, ".camera", HTMLButtonElement),
      (words) => show(this.part(".action-trouble"), words));
    /** @type {Record<string, string>} what was last fetched, by kind */
    this.versions = {};
    this.busy = false;
    this.pending = 0;
    this.queue = Promise.resolve();
    this.controls = /** @type {NodeListOf<HTMLInputElement | HTMLSelectElement>} */ (this.root.querySelectorAll("[name]"));
    say(this.part(".name"), name);
    find(this.root, ".wav", HTMLAnchorElement).href = address(id, "api/outgoing.wav");
    this.wireButtons();
    this.wireFiles();
  }

  /** @param {string} selector @returns {HTMLElement} */
  part(selector) {
    return find(this.root, selector, HTMLElement);
  }

  /** Does what the user asked for, in order, and shows any failure.
   * @param {() => Promise<unknown>} action */
  act(action) {
    this.pending++;
    this.queue = this.queue.then(action).then(() => null, (error) => error.message).then((words) => {
      show(this.part(".action-trouble"), words);
      this.pending--;
      this.versions.settings = "";
    });
  }

  /** @param {string} route @param {Record<string, string>} [query] @param {Blob} [body] @returns {Promise<unknown>} */
  post(route, query, body) {
    return ask(address(this.id, `api/${route}`, query), { method: "POST", body });
  }

  async capture() {
    await this.post("picture", { name: "the camera" }, await this.camera.capture());
  }

  wireButtons() {
    this.part(".camera").onclick = () => {
      if (this.camera.stream) this.act(() => this.capture());
      else this.camera.start().then(() => null, (error) => error.message).then((words) => show(this.part(".action-trouble"), words));
    };
    this.part(".testcard").onclick = () => {
      this.camera.stop();
      this.act(() => this.post("testcard"));
    };
    this.part(".rescan").onclick = () => this.act(() => this.post("rescan"));
    this.part(".send").onclick = () => {
      const cancelling = this.busy;
      this.act(async () => {
        if (!cancelling && this.camera.stream) await this.capture();
        await this.post(cancelling ? "cancel" : "send");
      });
    };
    for (const control of this.controls) {
      control.onchange = () => {
        const change = { [control.name]: control.value };
        this.act(() => this.post("settings", change));
      };
    }
  }

  wireFiles() {
    for (const [button, selector] of [[".choose", ".file"], [".decode", ".recording"]]) {
      const input = find(this.root, selector, HTMLInputElement);
      this.part(button).onclick = () => input.click();
      input.onchange = () => {
        this.take(input.files, selector === ".recording");
        input.value = "";
      };
    }
    this.root.ondragover = () => this.root.classList.add("dropping");
    this.root.ondragleave = this.root.ondrop = () => this.root.classList.remove("dropping");
  }

  /** @param {?FileList} files @param {boolean} [recording] else its type and name decide */
  take(files, recording = false) {
    if (!files || !files.length) return;
    const file = files[0];
    const sound = recording || /^(audio|video)\//.test(file.type) || /\.(wav|flac|ogg|opus|mp3|aiff?|au)$/i.test(file.name);
    if (!sound) this.camera.stop();
    this.act(async () => {
      if (file.size > MOST_UPLOAD_MB * 2 ** 20) throw new Error(`${file.name}: too large; the limit is ${MOST_UPLOAD_MB} MB`);
      await this.post(sound ? "recording" : "picture", { name: file.name }, file);
    });
  }

  /** @param {string} kind @param {unknown} version @returns {boolean} whether it is new */
  changed(kind, version) {
    const before = this.versions[kind];
    this.versions[kind] = JSON.stringify(version);
    return before !== this.versions[kind];
  }

  /** @returns {Promise<State>} */
  async refresh() {
    /** @type {State} */
    const state = await ask(address(this.id, "api/state"));
    if (this.changed("choices", [state.process, state.line.connected, state.line.trouble])) await this.loadChoices(state);
    if (this.changed("gallery", [state.process, state.gallery.version])) await this.gallery.load(0);
    if (!this.pending && this.changed("settings", state.settings)) this.showSettings(state);
    this.showLine(state);
    this.showSending(state);
    this.showIncoming(state);
    return state;
  }

  /** @param {State} state */
  async loadChoices(state) {
    /** @type {{modes: string[], cards: {name: string, inputs: number, outputs: number}[]}} */
    const { modes, cards } = await ask(address(this.id, "api/choices"));
    const [auto, any, ...rest] = modes.map((mode) => new Option(`${mode}: ${LINES[mode] || "SSTV"}`, mode));
    const group = Object.assign(document.createElement("optgroup"), { label: "For those who know their line" });
    group.append(...rest);
    this.part("[name=mode]").replaceChildren(auto, any, group);
    for (const [setting, key] of /** @type {const} */ ([["device", "outputs"], ["input-device", "inputs"]])) {
      const names = new Set(["", ...cards.filter((card) => card[key]).map((card) => card.name), String(state.settings[setting])]);
      this.part(`[name=${setting}]`).replaceChildren(...[...names].map((name) => new Option(name || "The default card", name)));
    }
    this.versions.settings = "";
  }

  /** @param {State} state */
  showSettings({ settings, line, demo, outgoing }) {
    for (const control of this.controls) {
      const value = String(settings[control.name] === null ? "" : settings[control.name]);
      if (control instanceof HTMLSelectElement && ![...control.options].some((option) => option.value === value)) {
        control.add(new Option(value));
      }
      if (control !== document.activeElement || !control.matches("[type=text]")) control.value = value;
    }
    say(this.part(".level-db"), `${settings.level} dB`);
    for (const part of /** @type {NodeListOf<HTMLElement>} */ (this.root.querySelectorAll(".sound, .cards, .coded, .instruments"))) {
      part.hidden = part.matches(".coded") ? !outgoing.coded : line.serial || (demo && part.matches(".cards"));
    }
  }

  /** @param {State} state */
  showLine({ line, gallery }) {
    const names = line.input === line.output ? line.input : `${line.input}, sending on ${line.output}`;
    say(this.part(".line-state"), line.connected ? `listening on ${names}` : "no line");
    this.part(".line-state").classList.toggle("connected", line.connected);
    show(this.part(".line-trouble"), line.trouble && `${line.trouble}. The unit keeps trying.`);
    show(this.part(".gallery-trouble"), [
      gallery.trouble && `${gallery.trouble}. Pictures held until they can be saved: ${gallery.unsaved}.`,
      gallery.lost && `Pictures that could not be kept: ${gallery.lost}.`].filter(Boolean).join(" "));
    this.meters.draw(line);
  }

  /** @param {string} kind @param {number} process @param {{version: number, width: number}} picture */
  showPicture(kind, process, picture) {
    const image = find(this.root, `.${kind}`, HTMLImageElement);
    if (!image.complete || !this.changed(kind, [process, picture.version])) return;
    image.src = address(this.id, `api/${kind}.png`, { v: `${process}-${picture.version}` });
    image.classList.toggle("coarse", picture.width <= 128);
  }

  /** @param {State} state */
  showSending({ sending, outgoing, settings, line, process }) {
    this.busy = sending.state === "sending";
    this.showPicture("outgoing", process, outgoing);
    const button = find(this.root, ".send", HTMLButtonElement), [words, tone] = OUTCOMES[sending.state];
    button.disabled = !line.connected;
    button.classList.toggle("busy", this.busy);
    say(this.part(".send-word"), this.busy ? "Cancel" : "Send");
    say(this.part(".send small"), this.busy ? `${sending.mode} · ${Math.round(100 * sending.progress)} %`
      : this.pending ? "getting ready…" : `${settings.mode} · ${settings.mode === "auto" ? "from " : ""}${duration(outgoing.seconds)}`);
    find(this.root, ".sent", HTMLProgressElement).value = sending.progress;
    say(this.part(".send-status"), `${words}${sending.remark ? `: ${sending.remark}` : ""}.`, tone);
  }

  /** @param {State} state */
  showIncoming({ incoming, process }) {
    this.part(".incoming").hidden = !incoming;
    this.part(".waiting").hidden = Boolean(incoming);
    show(this.part(".caption"), incoming && incoming.caption);
    find(this.root, ".arrived", HTMLProgressElement).value = incoming ? incoming.progress : 0;
    if (!incoming) return say(this.part(".far-status"), "A picture paints here as it arrives.");
    this.showPicture("incoming", process, incoming);
    const arriving = incoming.more_seconds ? `Arriving, about ${Math.ceil(incoming.more_seconds)} s more` : "Arriving";
    const verdict = !incoming.final ? arriving : incoming.verified ? "Whole and verified" : incoming.complete ? "Whole" : "Incomplete";
    say(this.part(".far-status"), `${verdict}: ${figures(incoming)}`, !incoming.final ? "" : incoming.complete ? "good" : "bad");
  }
}
