// One telephone on the page: turns its controls into requests, and its state into words and pictures.
import { Camera } from "./camera.js";
import { find, fromTemplate, say, show, showBlob } from "./common.js";
import { MOST_MB, canShare, newName, save, share } from "./files.js";
import { Gallery } from "./gallery.js";
import { Meters } from "./meters.js";
import { clearRefusal, refuse } from "./refusal.js";
import { Settings } from "./settings.js";
import { lineStatus, plainly, receivingStatus, sendingStatus } from "./words.js";

/** @typedef {import("./common.js").State} State */

const SOUND_NAMES = /\.(wav|flac|ogg|oga|opus|mp3|m4a|aac|amr|3gp|webm|caf|aiff?|au)$/i;

export class Unit {
  /** @param {import("./common.js").Backend} backend @param {string} id "a" or "b" @param {string} name */
  constructor(backend, id, name) {
    this.backend = backend;
    this.root = fromTemplate("unit");
    this.root.id = id;
    this.meters = new Meters(this.root);
    this.settings = new Settings(this.root, (changes) => this.prepare(() => backend.change(changes)));
    this.gallery = new Gallery(this.part(".gallery"), backend, (picture) => {
      this.take([picture]);
      this.part(".send").focus();
    });
    this.camera = new Camera(find(this.root, "video", HTMLVideoElement), find(this.root, ".camera", HTMLButtonElement), refuse);
    /** @type {Record<string, string>} what was last fetched, by kind */
    this.versions = {};
    this.busy = this.listening = this.inCall = false;
    this.pending = this.preparing = 0;
    this.queue = Promise.resolve();
    say(this.part(".name"), name);
    this.root.querySelectorAll(".whose").forEach((whose) => (whose.textContent = ` of ${name}`));
    this.part(".listen").hidden = !backend.listen;
    this.part(".share-sound").hidden = !canShare("sound.wav", "audio/wav");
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
    if (!this.pending++) clearRefusal();
    this.queue = this.queue.then(action).catch(refuse).then(() => {
      this.pending--;
      this.versions.settings = "";
    });
  }

  /** The same for what may have to code the picture, which takes seconds.
   * @param {() => Promise<unknown>} action */
  prepare(action) {
    this.preparing++;
    this.showPreparing();
    this.act(() => action().finally(() => this.preparing--));
  }

  showPreparing() {
    this.part(".send").classList.add("waiting-for-it");
    for (const place of [".send-status", ".send-news"]) say(this.part(place), "Getting the picture ready…");
  }

  async capture() {
    await this.backend.choose(await this.camera.capture(), "the camera");
  }

  wireButtons() {
    const backend = this.backend, wake = backend.wake || (() => null);
    this.part(".camera").onclick = () => (this.camera.stream ? this.prepare(() => this.capture()) : this.camera.start().then(clearRefusal, refuse));
    this.part(".testcard").onclick = () => {
      this.camera.stop();
      this.prepare(() => backend.choose(null, ""));
    };
    this.part(".send").onclick = () => {
      if (this.busy) return void backend.ask("cancel").catch(refuse);
      if (this.part(".send").ariaBusy === "true") return;
      wake();
      this.part(".send").ariaBusy = "true";
      this.prepare(() => (this.camera.stream ? this.capture() : Promise.resolve()).then(() => backend.ask("send"))
        .finally(() => (this.part(".send").ariaBusy = "false")));
    };
    this.part(".listen").onclick = () => {
      wake();
      if (backend.listen) backend.listen(!this.listening).then(clearRefusal, refuse);
    };
    this.part(".dial").onsubmit = (event) => {
      event.preventDefault();
      const to = find(this.root, ".dial input", HTMLInputElement).value;
      this.act(() => (this.inCall ? backend.ask("hangup") : backend.ask("dial", { to })));
    };
    this.part(".rescan").onclick = () => this.act(() => backend.ask("rescan"));
    this.part(".save-sound").onclick = () => this.prepare(async () => save(await backend.sound(), newName("wav")));
    this.part(".share-sound").onclick = () => this.prepare(async () => void share(await backend.sound(), newName("wav")));
    this.part(".save-picture").onclick = () => backend.picture("incoming").then((picture) => save(picture, newName("png")), refuse);
  }

  wireFiles() {
    for (const selector of [".file", ".recording"]) {
      const input = find(this.root, selector, HTMLInputElement);
      input.onchange = () => {
        this.take(input.files, selector === ".recording");
        input.value = "";
      };
    }
    if (this.backend.listen) find(this.root, ".file", HTMLInputElement).accept = "image/*"; // so a phone offers its photos
    this.root.ondragover = () => this.root.classList.add("dropping");
    this.root.ondragleave = this.root.ondrop = () => this.root.classList.remove("dropping");
  }

  /** @param {?ArrayLike<File>} files @param {boolean} [recording] else its type and name decide */
  take(files, recording = false) {
    if (!files || !files.length) return;
    const file = files[0];
    if (file.size > MOST_MB * 2 ** 20) return refuse(new Error(`${file.name}: too large; the limit is ${MOST_MB} MB`));
    if (recording || /^(audio|video)\//.test(file.type) || SOUND_NAMES.test(file.name)) {
      this.part(".far").scrollIntoView({ block: "nearest" });
      return this.act(() => this.backend.decode(file, file.name));
    }
    this.camera.stop();
    this.prepare(() => this.backend.choose(file, file.name));
  }

  /** @param {string} kind @param {unknown} version @returns {boolean} whether it is new */
  changed(kind, version) {
    const before = this.versions[kind];
    this.versions[kind] = JSON.stringify(version);
    return before !== this.versions[kind];
  }

  /** @returns {Promise<State>} */
  async refresh() {
    const settled = !this.pending, state = await this.backend.state();
    if (this.changed("choices", [state.process, state.line.connected, state.line.trouble])) {
      this.settings.offer(await this.backend.choices(), state);
      this.versions.settings = "";
    }
    if (settled && !this.pending && this.changed("settings", state.settings)) {
      this.settings.show(state, !state.demo && !state.line.call && !this.backend.listen);
    }
    this.showLine(state);
    this.showSending(state);
    this.showIncoming(state);
    await this.showPicture("outgoing", state.process, state.outgoing);
    if (state.incoming) await this.showPicture("incoming", state.process, state.incoming);
    if (this.changed("gallery", [state.process, state.gallery.version])) await this.gallery.load(0);
    return state;
  }

  /** @param {State} state */
  showLine({ line, gallery }) {
    say(this.part(".line-state"), this.backend.listen ? "" : lineStatus(line));
    this.part(".line-state").classList.toggle("connected", line.connected);
    show(this.part(".line-trouble"), line.trouble && `${plainly(line.trouble)}. The unit keeps trying.`);
    show(this.part(".gallery-trouble"), [
      gallery.trouble && `${gallery.trouble}. Pictures held until they can be saved: ${gallery.unsaved}.`,
      gallery.lost && `Pictures that could not be kept: ${gallery.lost}.`].filter(Boolean).join(" "));
    this.listening = Boolean(line.listening);
    say(this.part(".listen"), this.listening ? "Stop listening" : "Listen");
    this.part(".listen").classList.toggle("busy", this.listening);
    this.inCall = Boolean(line.call && line.call.state !== "idle");
    this.part(".dial").hidden = !line.call;
    say(this.part(".dial button"), this.inCall ? "Hang up" : "Call");
    this.meters.draw(line);
  }

  /** @param {"incoming" | "outgoing"} kind @param {number} process @param {{version: number, width: number}} picture */
  async showPicture(kind, process, picture) {
    if (!this.changed(kind, [process, picture.version])) return;
    const image = find(this.root, `.${kind}`, HTMLImageElement);
    showBlob(image, await this.backend.picture(kind));
    image.classList.toggle("coarse", picture.width <= 128);
    image.hidden = false;
  }

  /** A screen reader hears the status only when its first word changes, and not each step of its progress.
   * @param {string} end @param {[string, string]} status */
  showStatus(end, [words, tone]) {
    say(this.part(`.${end}-status`), words, tone);
    if (this.changed(`${end} news`, [words.split(/\W/)[0], tone])) say(this.part(`.${end}-news`), words);
  }

  /** @param {State} state */
  showSending(state) {
    const button = find(this.root, ".send", HTMLButtonElement);
    this.busy = state.sending.state === "sending";
    button.disabled = !state.line.connected;
    button.classList.toggle("busy", this.busy);
    say(button, this.busy ? "Cancel" : "Send");
    find(this.root, ".sent", HTMLProgressElement).value = this.busy ? state.sending.progress : 0;
    if (this.preparing && !this.busy) return this.showPreparing();
    button.classList.remove("waiting-for-it");
    this.showStatus("send", sendingStatus(state));
  }

  /** @param {State} state */
  showIncoming(state) {
    const incoming = state.incoming;
    if (!incoming) this.part(".incoming").hidden = true;
    this.part(".waiting").hidden = Boolean(incoming);
    this.part(".save-picture").hidden = !incoming || !incoming.final;
    show(this.part(".caption"), incoming && incoming.caption);
    find(this.root, ".arrived", HTMLProgressElement).value = incoming && !incoming.final ? incoming.progress : 0;
    this.showStatus("far", receivingStatus(state, this.meters.peakDb));
  }
}
