// What has been received, and what is arriving.
import { canShare, save, share } from "./files.js";
import { Unlocker } from "./unlocker.js";
import { about, arrivingStatus, figures, listOf, receivedStatus } from "./words.js";

/** @typedef {import("./common.js").State} State @typedef {import("./common.js").Kept} Kept
 * @typedef {import("./common.js").Incoming} Incoming @typedef {import("./thread.js").Entry} Entry */

const NEWS_MS = 20000; // long enough to tell the sender, and too short to be taken for news of the next one

/** Releases before 1.3.0 stored no entry. Each of their items stands alone, but for the rough and the sealed
 * copies of one that is there whole.
 * @param {Kept} kept @param {Kept[]} all @returns {Kept} */
function withEntry(kept, all) {
  if (kept.entry) return kept;
  const isWhole = (/** @type {Kept} */ copy) => copy.complete && copy.kind !== "sealed";
  const whole = all.find((other) => kept.identity && other.identity === kept.identity && isWhole(other));
  if (isWhole(kept) || !whole) return { ...kept, entry: kept.file };
  return { ...kept, entry: whole.entry || whole.file, redundant: true };
}

/** @param {Kept[]} all newest first @returns {Map<Kept["entry"], Kept[]>} the copies of each entry */
function byEntry(all) {
  const entries = new Map();
  for (const copy of all.map((kept) => withEntry(kept, all))) {
    entries.set(copy.entry, [...(entries.get(copy.entry) || []), copy]);
  }
  return entries;
}

/** @param {Kept[]} copies newest first @returns {Kept} */
function shownCopy(copies) {
  return copies.find(({ redundant }) => !redundant) || copies.find(({ complete }) => complete) || copies[0];
}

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
  }

  /** @param {State} state @param {number} count */
  async load({ incoming }, count) {
    const { total, entries } = await this.backend.history(count);
    this.kept = byEntry(entries);
    this.total = total - (entries.length - this.kept.size);
    for (const kept of [...this.kept.values()].map(shownCopy)) {
      if (kept.kind === "sealed" && kept.time_ms > this.newest) this.unlocker.tryKnown(kept);
    }
    this.keptVersion = incoming ? incoming.version : -1;
    this.newest = entries.length ? entries[0].time_ms : 0;
  }

  /** What had come before the page was opened is no news.
   * @param {State} state */
  follow({ incoming }) {
    const version = incoming ? incoming.version : 0;
    if (version === this.seenVersion) return;
    if (this.seenVersion !== null) this.newsAt = performance.now();
    this.seenVersion = version;
    this.arrivingAt = Date.now();
  }

  forgetNews() {
    this.newsAt = -Infinity;
  }

  /** @param {Incoming} incoming @returns {boolean} whether the history has that item whole */
  hasWhole({ entry }) {
    return (this.kept.get(entry) || []).some(({ complete }) => complete);
  }

  /** @param {State} state @returns {?[string, string]} what to say of the latest sending while it is news */
  news({ incoming, line }) {
    if (!incoming || incoming.live || performance.now() - this.newsAt > NEWS_MS) return null;
    const isListening = line.listening !== false;
    if (incoming.missing.length && incoming.final) {
      const next = isListening ? "Keep listening." : "Open a longer recording.";
      return [`Still missing: ${listOf(incoming.missing)} of ${incoming.of}. ${next}`, "bad"];
    }
    const hasAll = !incoming.missing.length && this.hasWhole(incoming);
    return hasAll && isListening ? ["Got it. The sender can stop.", "good"] : null;
  }

  /** @param {Kept} kept @returns {Pick<Entry, "actions" | "more">} */
  actionsOn(kept) {
    const { kind } = kept;
    const saving = { [`Save ${kind === "sealed" ? "file" : kind}`]: async () => save(await fileOf(kept)) };
    const sendingOn = { "Send on": () => this.composer.forward(kept) };
    if (kind === "text") return { actions: {}, more: { ...saving, ...sendingOn } };
    if (kind === "sealed") {
      return { actions: { Unlock: () => this.unlocker.unlock(kept) }, more: { ...saving, ...sendingOn } };
    }
    const isSharable = kind === "picture" && canShare(new File([], "a.png", { type: "image/png" }));
    const sharing = { Share: async () => share(await fileOf(kept)) };
    return { actions: isSharable ? { ...saving, ...sharing } : saving, more: sendingOn };
  }

  /** An entry stands where its newest copy came.
   * @param {Kept[]} copies newest first @returns {Entry} */
  entryOf(copies) {
    const kept = { ...shownCopy(copies), time_ms: copies[0].time_ms };
    return {
      ...kept,
      ...this.actionsOn(kept),
      key: `in ${kept.entry}`,
      side: "in",
      version: kept.time_ms,
      about: about(kept),
      figures: figures(kept),
      status: receivedStatus(kept),
      remove: () => Promise.all(copies.map(({ file }) => this.backend.ask("delete", { name: file }))),
    };
  }

  /** @param {Incoming} incoming @returns {Entry} */
  arrivingEntry(incoming) {
    return {
      ...incoming,
      kind: incoming.width ? "picture" : "",
      key: `arriving ${incoming.entry}`,
      side: "in",
      time_ms: this.arrivingAt,
      content: () => this.backend.incoming(),
      about: about(incoming),
      figures: figures(incoming),
      status: incoming.final ? receivedStatus(incoming) : arrivingStatus(incoming),
      progress: incoming.final ? undefined : incoming.progress,
      actions: {},
    };
  }

  /** The incoming item takes its entry's place while it arrives. The history then takes it over, unless
   * there is nothing to keep.
   * @param {State} state @returns {Entry[]} */
  entries({ incoming }) {
    const entries = [...this.kept.values()].map((copies) => this.entryOf(copies));
    if (!incoming) return entries;
    const isKept = this.kept.has(incoming.entry);
    const hasContent = Boolean(incoming.width || incoming.complete);
    if (isKept && (incoming.redundant || incoming.live)) return entries;
    if (incoming.final && hasContent && incoming.version === this.keptVersion) return entries;
    return [...entries.filter(({ entry }) => entry !== incoming.entry), this.arrivingEntry(incoming)];
  }
}
