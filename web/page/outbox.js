// What this end sends, from the press of Send to the last word on each item. The browser keeps a record of it.
import { Changes } from "./common.js";
import { canShare, newName, save, share } from "./files.js";
import { clearRefusal } from "./refusal.js";
import { Store } from "./store.js";
import { about, figures, sendingStatus } from "./words.js";

/** @typedef {import("./common.js").State} State @typedef {import("./common.js").Outcome} Outcome
 * @typedef {import("./common.js").Thing} Thing @typedef {import("./composer.js").Draft} Draft
 * @typedef {import("./thread.js").Entry} Entry
 * @typedef {{thing: Thing, settings: Record<string, string>}} Source
 * @typedef {import("./common.js").Kept & {outcome: Outcome, process?: number, run?: number, place?: number,
 *   delivered?: Outcome, source?: Source, draft?: Draft, sound?: File}} Sent
 *   The state's `process` and `run`, and its `place` in that run, find its outcome. `delivered` is the one
 *   from before Sharper was pressed. The last three last until the page is closed. */

const MOST_CAPTION = 200;
export const BUSY = "Something is still being sent. Wait for it or stop it, and then try again.";

/** A short line is the caption of the first thing. More is a text of its own.
 * @param {Draft} draft @returns {{thing: Thing, caption: string}[]} */
function itemsOf({ things, text }) {
  const isCaption = things.length > 0 && [...text].length <= MOST_CAPTION && !/[\n\t]/.test(text);
  const items = things.map((thing, i) => ({ thing, caption: isCaption && i === 0 ? text : "" }));
  if (text && !isCaption) items.unshift({ thing: { kind: "text", name: "", content: new Blob([text]) }, caption: "" });
  return items;
}

/** The user has chosen the edges of a cropped picture, so by default a fixed shape cuts none off.
 * @param {Record<string, string>} settings @param {Draft} draft @returns {Record<string, string>} */
function suited(settings, { things }) {
  return !settings.fit && things.some((thing) => thing.crop) ? { ...settings, fit: "pad" } : settings;
}

/** @param {Sent} sent @returns {boolean} */
const isGoing = ({ outcome }) => outcome.state === "sending" || outcome.state === "waiting";

/** An endless sound has done its job long before its end.
 * @param {Outcome} outcome @returns {number | undefined} */
const barOf = ({ forecast, progress }) => (forecast ? forecast.gone / forecast.mobile : progress);

/** @param {Sent} sent @param {State} state @returns {Outcome} */
function outcomeOf(sent, { process, sending: { run, earlier, ...latest } }) {
  if (sent.process !== process || Number(sent.run) < run) return { state: "unknown" };
  if (sent.run !== run) return sent.outcome; // This state is from before it began.
  return [...earlier, latest][Number(sent.place)] || { state: latest.state === "sending" ? "waiting" : "dropped" };
}

/** Whatever becomes of its sharper sizes, a photograph that was delivered stays so.
 * @param {Outcome} outcome @param {Outcome} delivered @returns {Outcome} */
function ofSharpening(outcome, delivered) {
  if (outcome.state === "sending" || outcome.state === "waiting") return { ...outcome, sharpening: true };
  const isSharper = Number(outcome.delivered_bytes) > Number(delivered.delivered_bytes);
  return isSharper ? { ...outcome, state: "sharpened" } : { ...delivered, state: "no sharper" };
}

export class Outbox {
  /** @param {import("./common.js").Backend} backend @param {import("./composer.js").Composer} composer @param {() => void} draw */
  constructor(backend, composer, draw) {
    this.backend = backend;
    this.composer = composer;
    this.draw = draw;
    this.changes = new Changes();
    /** @type {Sent[]} */
    this.sent = [];
    this.total = this.process = 0;
    /** @type {?Store} */
    this.store = null;
    /** @type {?AbortController} */
    this.preparing = null;
    this.isSending = false;
    this.hearsAnswers = false;
  }

  /** @returns {boolean} */
  isBusy() {
    return Boolean(this.preparing) || this.isSending || this.sent.some(isGoing);
  }

  /** After a refusal or Cancel, nothing has gone out and the composer has it all back.
   * @param {Draft} draft @param {Record<string, string>} settings @param {boolean} forSound */
  async send(draft, settings, forSound) {
    const items = itemsOf(draft), preparing = new AbortController(), time = Date.now();
    /** @type {Sent[]} */
    const all = items.map(({ thing, thing: { kind, name, content }, caption }, i) => ({
      source: { thing, settings: suited(settings, draft) },
      kind, name, caption, width: null, height: null, number: i + 1, of: items.length, file: `${time}-${i}`, time_ms: time + i, draft,
      private: Boolean(draft.passphrase) || this.composer.unitSeals, content: async () => content || new Blob(), outcome: { state: "preparing" },
    }));
    const { signal } = preparing;
    signal.onabort = () => {
      this.sent = this.sent.filter((sent) => !all.includes(sent));
      this.preparing = null;
      this.composer.restore(draft);
      this.draw();
    };
    this.preparing = preparing;
    this.sent.push(...all);
    this.draw();
    try {
      const batch = await this.backend.compose(suited(settings, draft), items.length, draft.passphrase, forSound);
      for (let i = 0; i < items.length && !signal.aborted; i++) {
        const { picture, ...made } = await batch.add(items[i].thing, items[i].caption);
        Object.assign(all[i], made, picture && { content: async () => picture });
      }
      if (!signal.aborted) await (forSound ? this.saveSound(batch, all, signal) : this.play(batch, all, signal));
    } catch (refusal) {
      if (signal.aborted) return;
      preparing.abort();
      throw refusal;
    }
    if (signal.aborted) return;
    this.preparing = null;
    this.draw();
    await Promise.all(all.map((sent) => this.keep(sent)));
  }

  /** Sends larger sizes of a photograph that has been delivered. Its entry stays the same.
   * @param {Sent} sent */
  async sharpen(sent) {
    if (this.isBusy()) throw new Error(BUSY);
    if (!this.hearsAnswers) throw new Error("Press Listen first: Sharper needs your friend's answers.");
    if (this.backend.device) this.backend.device.wake();
    clearRefusal();
    const { thing, settings } = /** @type {Source} */ (sent.source), delivered = sent.outcome;
    const { passphrase } = /** @type {Draft} */ (sent.draft), preparing = new AbortController();
    preparing.signal.onabort = () => {
      sent.outcome = delivered;
      this.preparing = null;
    };
    this.preparing = preparing;
    Object.assign(sent, { delivered, outcome: { state: "preparing" } });
    try {
      const sharper = String(delivered.sharper);
      const batch = await this.backend.compose({ ...settings, sharper }, 1, passphrase, false);
      await batch.add(thing, sent.caption || "");
      if (!preparing.signal.aborted) await this.play(batch, [sent], preparing.signal);
    } catch (refusal) {
      if (preparing.signal.aborted) return;
      preparing.abort();
      throw refusal;
    }
    if (!preparing.signal.aborted) this.preparing = null;
  }

  /** @param {import("./common.js").Batch} batch @param {Sent[]} all @param {AbortSignal} cancelled */
  async play(batch, all, cancelled) {
    const { run, sounds } = await batch.send();
    if (cancelled.aborted) await this.backend.ask("cancel");
    all.forEach((sent, i) => Object.assign(sent, { process: this.process, run, place: sounds > 1 ? i : 0, outcome: { state: "waiting" } }));
  }

  /** @param {import("./common.js").Batch} batch @param {Sent[]} all @param {AbortSignal} cancelled */
  async saveSound(batch, all, cancelled) {
    const blob = await batch.sound(cancelled);
    if (cancelled.aborted) return;
    const sound = new File([blob], newName(blob.type === "audio/ogg" ? "opus" : "m4a"), { type: blob.type });
    save(sound);
    all.forEach((sent) => Object.assign(sent, { sound, outcome: { state: "saved", remark: sound.name } }));
  }

  /** The draft has the passphrase, so it is never stored.
   * @param {Sent} sent */
  async keep(sent) {
    if (this.store) await this.store.put({ ...sent, source: undefined, draft: undefined, sound: undefined });
  }

  /** Each gallery of a unit has a record of its own.
   * @param {string} folder @param {number} count */
  async load(folder, count) {
    if (this.changes.isNew("folder", folder)) {
      this.store = await Store.open(`stillphone sent ${folder}`);
      this.sent = [];
    }
    const { total, entries } = await /** @type {Store} */ (this.store).newest(count);
    this.total = total;
    this.sent.push(.../** @type {Sent[]} */ (entries).filter(({ file }) => !this.sent.some((sent) => sent.file === file)));
  }

  /** @param {State} state @param {number} count of entries that the thread shows */
  async follow(state, count) {
    if (this.changes.isNew("history", [state.gallery.folder, count])) await this.load(state.gallery.folder, count);
    this.process = state.process;
    this.isSending = state.sending.state === "sending";
    this.hearsAnswers = state.line.listening !== false;
    for (const sent of this.sent.filter(isGoing)) {
      const outcome = outcomeOf(sent, state);
      sent.outcome = sent.delivered ? ofSharpening(outcome, sent.delivered) : outcome;
      if (!isGoing(sent) && sent.outcome.state !== "unknown") this.keep(sent);
    }
  }

  /** @param {Outcome} outcome @returns {Entry["actions"]} */
  stopping({ forecast, sharpening }) {
    const mayHaveArrived = !sharpening && forecast && forecast.gone >= Math.min(forecast.first || Infinity, forecast.good);
    return mayHaveArrived ? { Done: () => this.backend.ask("done") } : { Stop: () => this.backend.ask("cancel") };
  }

  /** @param {Sent} sent @returns {Entry["actions"]} */
  actionsOn(sent) {
    const { outcome, draft, sound, private: isPrivate } = sent;
    const { preparing } = this;
    if (outcome.state === "preparing" && preparing) return { Cancel: async () => preparing.abort() };
    if (outcome.state === "sending") return this.stopping(outcome);
    if (outcome.sharper && sent.source) return { Sharper: () => this.sharpen(sent) };
    if (sound) return canShare(sound) ? { "Share sound": () => share(sound) } : {};
    const mayBeMissing = ["sent", "cancelled", "failed"].includes(outcome.state);
    return draft && mayBeMissing ? { "Try again": async () => this.composer.restore(draft, isPrivate) } : {};
  }

  /** Of a photograph that sharpens, only a small picture outlasts the page.
   * @param {Sent} sent @returns {Entry["actions"]} */
  sendingOn(sent) {
    const { sharpening, source, private: isPrivate } = sent, { composer } = this;
    if (!sharpening) return { "Send on": () => composer.forward(sent) };
    if (!source) return { "Send on a small copy": () => composer.forward(sent) };
    return { "Send on": async () => composer.restore({ things: [source.thing], text: "" }, isPrivate) };
  }

  /** Things that go together have their buttons under the last of them.
   * @param {Sent} sent @returns {Entry} */
  entryOf(sent) {
    const { outcome } = sent, isLast = sent.number === sent.of;
    const hasOwnSound = this.sent.some((other) => other.draft === sent.draft && other.run === sent.run && other.place !== sent.place);
    const isOver = outcome.state !== "preparing" && !isGoing(sent);
    const leads = isLast || (hasOwnSound && !isOver) || Boolean(outcome.sharper || sent.delivered);
    const sides = sent.sharpening && { width: null }; // Its picture only stands for those that go.
    const isUnscaled = sent.kind === "picture" && outcome.state === "preparing" && !sent.width;
    const remove = async () => {
      this.sent = this.sent.filter((other) => other !== sent);
      if (this.store) await this.store.remove(sent.file);
    };
    return {
      ...sent, key: `out ${sent.file}`, side: "out", version: sent.width, about: about(sent),
      content: isUnscaled ? undefined : sent.content, // Showing a camera's picture takes 50 MB.
      figures: figures({ ...sent, ...sides, mode: outcome.mode, seconds: outcome.seconds }),
      status: leads || isOver ? sendingStatus(outcome) : ["", ""], progress: leads && outcome.state === "sending" ? barOf(outcome) : undefined,
      actions: leads ? this.actionsOn(sent) : {}, more: isOver ? this.sendingOn(sent) : {}, remove: isOver ? remove : undefined,
    };
  }

  /** @param {State} state @param {boolean} isLive @returns {Entry[]} */
  entries({ sending }, isLive) {
    const entries = this.sent.map((sent) => this.entryOf(sent));
    const isAnothers = !isLive && !this.preparing && !this.sent.some((sent) => sent.process === this.process && sent.run === sending.run);
    if (sending.state !== "sending" || !isAnothers) return entries;
    const words = `From a script or another page. ${sendingStatus(sending)[0]}`;
    return [...entries, { key: "another's", side: "out", time_ms: Infinity, status: [words, ""], progress: barOf(sending), actions: this.stopping(sending) }];
  }
}
