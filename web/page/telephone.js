// One telephone on the page: it joins the composer, the thread and the settings to a back end, and tells of the line.
import { openCamera } from "./camera.js";
import { Changes, find, fromTemplate, part, say, show } from "./common.js";
import { Composer } from "./composer.js";
import { newName } from "./files.js";
import { openHelp } from "./help.js";
import { Inbox } from "./inbox.js";
import { Live } from "./live.js";
import { Meters } from "./meters.js";
import { BUSY, Outbox } from "./outbox.js";
import { Recordings } from "./recordings.js";
import { clearRefusal, refuse } from "./refusal.js";
import { Settings } from "./settings.js";
import { Thread } from "./thread.js";
import { lineStatus, plainly } from "./words.js";

/** @typedef {import("./common.js").State} State */

const SOUND_NAMES = /\.(wav|flac|ogg|oga|opus|mp3|m4a|aac|amr|awb|gsm|3gp|webm|caf|aiff?|au)$/i;
const PICTURE_NAMES = /\.(heic|heif|avif|p[bgnp]m|tiff?)$/i; // which a browser may give no type

export class Telephone {
  /** @param {import("./common.js").Backend} backend @param {string} id "a" or "b" @param {string} name */
  constructor(backend, id, name) {
    const root = fromTemplate("telephone"), draw = () => this.draw();
    this.backend = backend;
    this.root = Object.assign(root, { id });
    this.changes = new Changes();
    /** @type {?State} */
    this.state = null;
    this.meters = new Meters(root);
    this.settings = new Settings(root, backend);
    this.live = new Live(root, backend);
    this.composer = new Composer(root, backend, this.live, (forSound) => this.send(forSound));
    this.inbox = new Inbox(backend, this.composer);
    this.outbox = new Outbox(backend, this.composer, draw);
    this.recordings = new Recordings(backend, draw, () => this.listen(true), this.inbox);
    this.thread = new Thread(root);
    say(part(root, ".name"), name);
    this.wire();
  }

  wire() {
    const { root, backend } = this, recording = find(root, ".recording", HTMLInputElement);
    recording.onchange = () => {
      this.open([...(recording.files || [])]);
      recording.value = "";
    };
    part(root, ".listen").hidden = !backend.device;
    part(root, ".listen").onclick = () => this.listen(!(this.state && this.state.line.listening));
    part(root, ".help").onclick = () => openHelp(backend.device);
    part(root, ".camera").onclick = () => this.useCamera().catch(refuse);
    part(root, ".rescan").onclick = () => backend.ask("rescan").catch(refuse);
    part(root, ".testcard").onclick = () => this.composer.attachTestCard();
    part(root, ".dial").onsubmit = (event) => {
      event.preventDefault();
      const to = find(root, ".dial input", HTMLInputElement).value;
      (this.isInCall() ? backend.ask("hangup") : backend.ask("dial", { to })).then(clearRefusal, refuse);
    };
  }

  /** @param {boolean} on */
  listen(on) {
    const { device } = this.backend;
    if (!device) return;
    device.wake();
    this.inbox.forgetNews();
    this.inbox.hasStoppedListening = !on;
    this.recordings.dismiss();
    this.settings.unfold(false);
    device.listen(on).then(clearRefusal, refuse);
  }

  /** @param {File[]} recordings */
  open(recordings) {
    clearRefusal();
    this.inbox.hasStoppedListening = false;
    this.inbox.forgetNews();
    this.settings.unfold(false);
    recordings.forEach((file) => this.recordings.read(file));
  }

  /** Its type and its name decide what each file is.
   * @param {File[]} files */
  take(files) {
    for (const file of files) {
      if (/^(audio|video)\//.test(file.type) || SOUND_NAMES.test(file.name)) this.open([file]);
      else this.composer.attach(file.type.startsWith("image/") || PICTURE_NAMES.test(file.name) ? "picture" : "file", file);
    }
  }

  /** @param {boolean} needsLine */
  checkCanSend(needsLine) {
    const { state } = this;
    if (!state) throw new Error("The telephone is not ready yet.");
    if (this.outbox.isBusy() || this.live.isOn) throw new Error(BUSY);
    if (needsLine && !state.line.connected) throw new Error(state.line.call ? "There is no call to send on." : "There is no line to send on.");
  }

  /** @param {boolean} needsLine */
  beginSending(needsLine) {
    if (this.backend.device && needsLine) this.backend.device.wake();
    clearRefusal();
    this.inbox.forgetNews();
    this.settings.unfold(false);
  }

  async useCamera() {
    const { photo, live } = await openCamera();
    if (photo) this.composer.add({ kind: "picture", name: newName("png"), content: photo });
    if (live) await this.goLive(live).finally(() => live.stop());
  }

  /** @param {MediaStreamTrack} camera */
  async goLive(camera) {
    this.checkCanSend(true);
    if (this.composer.isLocked) throw new Error("Live pictures cannot be locked. Press Locked to send in the open, or take a photo.");
    this.beginSending(true);
    await this.live.run(camera, this.settings.forLive());
  }

  /** @param {boolean} forSound */
  async send(forSound) {
    this.checkCanSend(!forSound);
    const draft = this.composer.take();
    this.beginSending(!forSound);
    const hasPictures = draft.things.some(({ kind }) => kind === "picture");
    await this.outbox.send(draft, this.settings.forSending(hasPictures), forSound);
  }

  /** @returns {boolean} */
  isInCall() {
    return Boolean(this.state && this.state.line.call && this.state.line.call.state !== "idle");
  }

  /** @returns {boolean} */
  isIdle() {
    return Boolean(this.state && this.state.line.listening === false) && !this.outbox.isBusy() && !this.recordings.isBusy();
  }

  /** @returns {Promise<State>} */
  async refresh() {
    const isSettled = this.settings.isSettled(), state = await this.backend.state();
    if (this.changes.isNew("choices", [state.process, state.line.connected, state.line.trouble])) {
      this.settings.offer(await this.backend.choices(), state);
    }
    if (isSettled && this.settings.isSettled()) this.settings.follow(state);
    if (this.changes.isNew("history", [state.process, state.gallery.version, this.thread.count])) await this.inbox.load(state, this.thread.count);
    this.inbox.follow(state);
    await this.outbox.follow(state, this.thread.count);
    this.state = state;
    this.meters.draw(state.line);
    this.draw();
    return state;
  }

  draw() {
    const { root, state } = this;
    if (!state) return;
    const { line, gallery } = state;
    this.thread.show([...this.inbox.entries(state), ...this.outbox.entries(state, this.live.isOn), ...this.recordings.entries(state)],
      this.inbox.total + this.outbox.total);
    this.composer.follow(state);
    say(part(root, ".line-status"), ...(this.inbox.news(state) || lineStatus(state, this.meters.peakDb)));
    show(part(root, ".line-trouble"), [
      line.trouble && `${plainly(line.trouble)}.${this.backend.device ? "" : " The unit keeps trying."}`,
      gallery.trouble && `${gallery.trouble}. Not yet kept: ${gallery.unsaved}.`,
      gallery.lost && `Things that could not be kept: ${gallery.lost}.`].filter(Boolean).join(" "));
    say(part(root, ".listen"), line.listening ? "Stop listening" : "Listen");
    part(root, ".listen").classList.toggle("busy", Boolean(line.listening));
    part(root, ".dial").hidden = !line.call;
    say(part(root, ".dial button"), this.isInCall() ? "Hang up" : "Call");
  }
}
