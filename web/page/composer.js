// What is to go out next: a text, things that are attached, and a passphrase. Send takes it all away.
import { find, fromTemplate, part, say, showBlob } from "./common.js";
import { crop } from "./cropper.js";
import { clearRefusal, refuse } from "./refusal.js";

/** @typedef {import("./cropper.js").Attachment} Thing @typedef {{things: Thing[], text: string, passphrase: string}} Draft */

const MOST_THINGS = 63; // and a text
const MOST_MB = { picture: 64, file: 1 };

export class Composer {
  /** @param {HTMLElement} root @param {import("./common.js").Backend} backend
   * @param {import("./live.js").Live} live @param {(forSound: boolean) => Promise<void>} send */
  constructor(root, backend, live, send) {
    this.root = root;
    this.backend = backend;
    this.live = live;
    /** @type {Map<HTMLElement, Thing>} */
    this.attached = new Map();
    this.text = find(root, "textarea", HTMLTextAreaElement);
    this.secret = find(root, ".secret input", HTMLInputElement);
    this.isLocked = this.unitSeals = false;
    /** @type {Promise<unknown>} Pictures are vetted in turn, as each takes much memory. */
    this.vetting = Promise.resolve();
    this.text.oninput = () => this.fit();
    for (const [selector, forSound] of /** @type {const} */ ([[".send", false], [".save-sound", true]])) {
      part(root, selector).onclick = () => send(forSound).catch(refuse);
    }
    this.wireAttaching();
    this.wireLock();
  }

  wireAttaching() {
    for (const kind of /** @type {const} */ (["picture", "file"])) {
      const input = find(this.root, `.${kind}s`, HTMLInputElement);
      if (kind === "picture" && this.backend.device) input.accept = "image/*"; // so that a phone offers its photos
      input.onchange = () => {
        clearRefusal();
        [...(input.files || [])].forEach((file) => this.attach(kind, file));
        input.value = "";
      };
    }
  }

  wireLock() {
    /** @param {boolean} shown */
    const reveal = (shown) => {
      this.secret.type = shown ? "text" : "password";
      part(this.root, ".reveal").setAttribute("aria-pressed", String(shown));
    };
    part(this.root, ".lock").onclick = () => this.lock(!this.isLocked);
    part(this.root, ".reveal").onclick = () => reveal(this.secret.type === "password");
    part(this.root, ".make-up").onclick = () => this.backend.makeUpPassphrase().then((words) => {
      this.secret.value = words;
      reveal(true);
    }, refuse);
  }

  /** @param {boolean} locked */
  lock(locked) {
    this.isLocked = locked;
    part(this.root, ".secret").hidden = !locked;
    if (locked) this.secret.focus();
    if (locked && this.live.isOn) {
      this.live.stop();
      refuse(new Error("Live has stopped, as live pictures cannot be locked. Take a photo instead."));
    }
    this.showLock();
  }

  /** It says "Locked" only once the last live picture is off the line. */
  showLock() {
    const isPrivate = (this.isLocked && !this.live.isOn) || this.unitSeals;
    part(this.root, ".lock").setAttribute("aria-pressed", String(isPrivate));
    say(part(this.root, ".lock"), isPrivate ? "Locked" : "Lock");
    this.secret.placeholder = this.unitSeals ? "The unit's own passphrase" : "Passphrase";
  }

  /** @param {import("./common.js").State} state */
  follow(state) {
    this.unitSeals = state.private;
    this.showLock();
  }

  /** @returns {string} empty if there is none */
  passphrase() {
    return this.isLocked ? this.secret.value.trim().normalize("NFC") : "";
  }

  /** It shows at once, and goes again if it turns out that it cannot be sent.
   * @param {"picture" | "file"} kind @param {File} file */
  attach(kind, file) {
    if (file.size > MOST_MB[kind] * 2 ** 20) return refuse(new Error(`${file.name}: it is too large. A ${kind} can have ${MOST_MB[kind]} MB.`));
    if (kind === "picture" && !file.size) return refuse(new Error(`${file.name}: the file is empty.`));
    if (this.attached.size >= MOST_THINGS) return refuse(new Error(`${file.name}: no more than ${MOST_THINGS} things can be attached at once.`));
    const item = this.add({ kind, name: file.name, content: file }), { device } = this.backend;
    if (kind !== "picture" || !device) return;
    this.vetting = this.vetting.then(() => device.vet(file)).catch((error) => {
      this.remove(item);
      refuse(error);
    });
  }

  attachTestCard() {
    this.add({ kind: "picture", name: "Test card", content: null });
  }

  /** @param {Thing} thing @returns {HTMLElement} */
  add(thing) {
    const item = fromTemplate("attachment"), image = find(item, "img", HTMLImageElement);
    image.onload = () => (image.hidden = part(item, ".crop").hidden = false);
    say(part(item, "span"), thing.name);
    part(item, ".crop").setAttribute("aria-label", `Crop ${thing.name}`);
    part(item, ".crop").onclick = () => this.crop(item).catch(refuse);
    part(item, ".remove").setAttribute("aria-label", `Remove ${thing.name}`);
    part(item, ".remove").onclick = () => this.remove(item);
    this.hold(item, thing);
    part(this.root, ".attached").append(item);
    this.fit();
    return item;
  }

  /** @param {HTMLElement} item @param {Thing} thing */
  hold(item, thing) {
    const image = find(item, "img", HTMLImageElement);
    if (thing.kind === "picture" && thing.content) showBlob(image, thing.content);
    image.classList.toggle("cropped", Boolean(thing.crop));
    this.attached.set(item, thing);
  }

  /** The picture may be refused, and so removed, while it is being cropped.
   * @param {HTMLElement} item */
  async crop(item) {
    const thing = await crop(/** @type {Thing} */ (this.attached.get(item)));
    if (this.attached.has(item)) this.hold(item, thing);
  }

  /** @param {HTMLElement} item */
  remove(item) {
    URL.revokeObjectURL(find(item, "img", HTMLImageElement).src);
    this.attached.delete(item);
    item.remove();
    this.fit();
  }

  fit() {
    part(this.root, ".attached").hidden = !this.attached.size;
    part(this.root, ".composer").classList.toggle("filled", this.attached.size > 0 || this.text.value !== "");
    this.text.placeholder = this.attached.size ? "Caption" : "Text";
    this.text.rows = 1;
    while (this.text.rows < 4 && this.text.scrollHeight > this.text.clientHeight + 1) this.text.rows++;
  }

  /** Empties the composer, so that nothing in it can go out a second time or with something else.
   * @returns {Draft} */
  take() {
    const draft = { things: [...this.attached.values()], text: this.text.value.trim(), passphrase: this.passphrase() };
    if (!draft.things.length && !draft.text) throw new Error("Write a text or choose a picture first.");
    if (this.isLocked && !draft.passphrase && !this.unitSeals) throw new Error("Type a passphrase, or press Locked to send in the open.");
    this.text.value = "";
    [...this.attached.keys()].forEach((item) => this.remove(item));
    this.fit();
    return draft;
  }

  /** Adds it to whatever has been composed since. What was private stays so.
   * @param {{things: Thing[], text: string}} draft @param {boolean} [isPrivate] */
  restore({ things, text }, isPrivate = false) {
    this.text.value = [text, this.text.value].filter(Boolean).join("\n");
    things.forEach((thing) => this.add(thing));
    if (isPrivate && !this.isLocked && !this.unitSeals) this.lock(true);
    this.fit();
  }

  /** @param {import("./common.js").Kept} kept goes in the composer, without its caption */
  async forward({ kind, name, file, content, private: isPrivate }) {
    const blob = await content();
    if (kind === "text") this.restore({ things: [], text: await blob.text() }, isPrivate);
    else this.restore({ things: [{ kind: kind === "picture" ? "picture" : "file", name: name || file, content: blob }], text: "" }, isPrivate);
  }
}
