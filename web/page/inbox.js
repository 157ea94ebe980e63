// What has been received, and what is arriving.
import { Changes } from "./common.js";
import { byEntry, copyToOpen, keyOf, shownCopy, worthOf } from "./copies.js";
import { canShare, save, share } from "./files.js";
import { Unlocker } from "./unlocker.js";
import { about, arrivingStatus, figures, listOf, receivedStatus, sharpeningStatus } from "./words.js";

/** @typedef {import("./common.js").State} State @typedef {import("./common.js").Kept} Kept
 * @typedef {import("./common.js").Incoming} Incoming @typedef {import("./thread.js").Entry} Entry */

const NEWS_MS = 20000; // long enough to tell the sender, and too short to be taken for news of the next one
const LOCKED_SIZE = "A sharper size has come. Unlock it with the passphrase that you agreed on.";

/** @param {Kept} kept @returns {Promise<File>} */
async function fileOf({ kind, name, file, content }) {
  const type = { picture: "image/png", text: "text/plain" }[kind] || "application/octet-stream";
  return new File([await content()], (kind === "file" && name) || file.replace("files/", ""), { type });
}

export class Inbox {
  /** @param {import("./common.js").Backend} backend @param {import("./composer.js").Composer} composer */
  constructor(backend, composer) {
    this.backend = backend;
    this.composer = composer;
    this.unlocker = new Unlocker(backend, () => composer.passphrase());
    /** @type {Map<Kept["entry"], Kept[]>} the copies of each entry, newest first */
    this.kept = new Map();
    this.total = 0;
    this.newest = Infinity; // the time of the newest, once they have been loaded
    this.newsAt = -Infinity;
    this.arrivingAt = 0;
    this.keptVersion = -1; // of the incoming item, when the history last changed
    /** @type {?number} of the incoming item, when it was last looked at */
    this.seenVersion = null;
    this.hasStoppedListening = false; // The sound may then go on unheard.
    this.changes = new Changes();
    /** @type {Map<Kept["sending"], number>} when photographs that were here already began to come again */
    this.replayedAt = new Map();
  }

  /** @param {State} state @param {number} count */
  async load({ incoming }, count) {
    const { total, entries } = await this.backend.history(count);
    this.kept = byEntry(entries);
    this.total = total - (entries.length - this.kept.size);
    for (const copies of this.kept.values()) this.openIfNew(copies);
    this.keptVersion = incoming ? incoming.version : -1;
    this.newest = entries.length ? entries[0].time_ms : 0;
  }

  /** A photograph's next size may have come while the one before was being opened.
   * @param {Kept[]} copies */
  openIfNew(copies) {
    const sealed = copyToOpen(copies), shown = shownCopy(copies);
    if (!sealed || (sealed === shown && sealed.time_ms <= this.newest)) return;
    const isUntried = this.changes.isNew(sealed.file, [sealed.size_bytes || sealed.time_ms, shown.kind]);
    if (isUntried) this.unlocker.tryKnown(sealed);
  }

  /** What had come before the page was opened is no news.
   * @param {State} state */
  follow({ incoming }) {
    const version = incoming ? incoming.version : 0;
    if (version === this.seenVersion) return;
    if (this.seenVersion !== null) this.newsAt = performance.now();
    if (this.seenVersion !== null && incoming) this.noteReplay(incoming);
    this.seenVersion = version;
    this.arrivingAt = Date.now();
  }

  /** @param {Incoming} incoming */
  noteReplay(incoming) {
    const { sending, size_bytes: bytes } = incoming;
    const isAnotherSending = this.changes.isNew("sending", sending);
    if (bytes && isAnotherSending && this.kept.has(keyOf(incoming))) this.replayedAt.set(sending, Date.now());
  }

  forgetNews() {
    this.newsAt = -Infinity;
  }

  /** @param {Incoming} incoming @returns {boolean} whether the history has that item whole */
  hasWhole(incoming) {
    return (this.kept.get(keyOf(incoming)) || []).some(({ complete }) => complete);
  }

  /** @param {Kept[]} copies @param {Incoming} incoming
   * @returns {boolean} whether they are of a photograph of that sound, whose largest size has not come */
  awaitsMore(copies, incoming) {
    const isSame = keyOf(copies[0]) === keyOf(incoming);
    const best = copyToOpen(copies) || shownCopy(copies);
    if (isSame && !incoming.final && Number(incoming.size_bytes) > Number(best.size_bytes)) return true;
    return (isSame || copies[0].sending === incoming.sending) && Boolean(best.sharpening);
  }

  /** @param {State} state @returns {?[string, string]} what to say of the latest sending while it is news */
  news({ incoming, line }) {
    if (!incoming || incoming.live || performance.now() - this.newsAt > NEWS_MS) return null;
    const isListening = line.listening !== false;
    if (incoming.missing.length && (incoming.final || (incoming.sharpening && incoming.stopped))) {
      const next = isListening ? "Keep listening." : "Open a longer recording.";
      return [`Still missing: ${listOf(incoming.missing)} of ${incoming.of}. ${next}`, "bad"];
    }
    const hasAll = !incoming.missing.length && this.hasWhole(incoming);
    const maySharpen = [...this.kept.values()].some((copies) => this.awaitsMore(copies, incoming));
    return hasAll && isListening && !maySharpen ? ["Got it. The sender can stop.", "good"] : null;
  }

  /** @param {Kept} kept @returns {Pick<Entry, "actions" | "more">} */
  actionsOn(kept) {
    const { kind } = kept;
    const saving = { [`Save ${kind === "sealed" ? "file" : kind}`]: async () => save(await fileOf(kept)) };
    const sendingOn = { "Send on": () => this.composer.forward(kept) };
    if (kind === "text" || kind === "sealed") return { actions: {}, more: { ...saving, ...sendingOn } };
    const isSharable = kind === "picture" && canShare(new File([], "a.png", { type: "image/png" }));
    const sharing = { Share: async () => share(await fileOf(kept)) };
    return { actions: isSharable ? { ...saving, ...sharing } : saving, more: sendingOn };
  }

  /** An entry stands where its newest copy came. The photographs of a batch keep their order as they sharpen.
   * @param {Kept[]} copies newest first @returns {number} */
  timeOf([{ time_ms: time, size_bytes: bytes, began_ms: began, sending, number = 1 }]) {
    return bytes && began ? (this.replayedAt.get(sending) || began) + number : time;
  }

  /** @param {Kept[]} copies newest first @param {State} state @returns {[string, string]} */
  statusOf(copies, { incoming, recording_seconds: reading }) {
    const kept = shownCopy(copies), status = receivedStatus(kept);
    if (status[0]) return status;
    if (copyToOpen(copies) && !this.unlocker.opener) return [LOCKED_SIZE, ""];
    if (!incoming || reading !== null || !this.awaitsMore(copies, incoming)) return status;
    if (this.hasStoppedListening) return ["Got it.", "good"];
    const isBest = keyOf(incoming) === keyOf(kept) && worthOf(incoming) >= worthOf(kept);
    const final = incoming.final && Boolean(incoming.size_bytes && (incoming.sharpening || !incoming.complete));
    return sharpeningStatus({ ...incoming, final, sharper_seconds: isBest ? incoming.sharper_seconds : null });
  }

  /** @param {Kept[]} copies newest first @param {State} state @returns {Entry} */
  entryOf(copies, state) {
    const kept = { ...shownCopy(copies), time_ms: this.timeOf(copies) };
    const { actions, more } = this.actionsOn(kept), sealed = copyToOpen(copies);
    return {
      ...kept,
      actions: sealed ? { Unlock: () => this.unlocker.unlock(sealed), ...actions } : actions,
      more,
      key: `in ${keyOf(kept)}`,
      side: "in",
      version: kept.size_bytes ? [kept.kind, worthOf(kept)] : kept.time_ms,
      about: about(kept),
      figures: figures(kept),
      status: this.statusOf(copies, state),
      remove: () => Promise.all(copies.map(({ file }) => this.backend.ask("delete", { name: file }))),
    };
  }

  /** @param {Incoming} incoming @returns {Entry} */
  arrivingEntry(incoming) {
    const isOver = incoming.final || incoming.sharpening;
    return {
      ...incoming,
      kind: incoming.width ? "picture" : "",
      key: `arriving ${incoming.entry}`,
      side: "in",
      time_ms: this.arrivingAt,
      version: incoming.sharpening ? `size ${incoming.size_bytes}` : incoming.version,
      content: () => this.backend.incoming(),
      about: about(incoming),
      figures: figures(incoming),
      status: isOver ? receivedStatus(incoming) : arrivingStatus(incoming),
      progress: isOver ? undefined : incoming.progress,
      actions: {},
    };
  }

  /** The incoming item takes its entry's place while it arrives. The history then takes it over, unless
   * there is nothing to keep.
   * @param {State} state @returns {Entry[]} */
  entries(state) {
    const { incoming } = state;
    const entries = [...this.kept.values()].map((copies) => this.entryOf(copies, state));
    if (!incoming) return entries;
    if (incoming.size_bytes && this.hasWhole(incoming)) return entries;
    const isKept = this.kept.has(keyOf(incoming));
    const hasContent = Boolean(incoming.width || incoming.complete);
    if (isKept && (incoming.redundant || incoming.live)) return entries;
    if (incoming.final && hasContent && incoming.version === this.keptVersion) return entries;
    return [...entries.filter(({ key }) => key !== `in ${keyOf(incoming)}`), this.arrivingEntry(incoming)];
  }
}
