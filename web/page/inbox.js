// What has been received, and what is arriving.
import { canShare, save, share } from "./files.js";
import { Unlocker } from "./unlocker.js";
import { about, arrivingStatus, figures, listOf, receivedStatus } from "./words.js";

/** @typedef {import("./common.js").State} State @typedef {import("./common.js").Kept} Kept
 * @typedef {import("./thread.js").Entry} Entry */

const NEWS_MS = 20000; // long enough to tell the sender, and too short to be taken for news of the next one

/** @param {Kept} kept @returns {number} */
function worth({ kind, complete, progress }) {
  return kind === "sealed" ? 2 : complete ? 3 : progress || 0;
}

/** A whole item stands for its rough and its sealed copies, and for one that came just before it.
 * @param {Kept[]} all newest first @param {number} at @returns {Kept} the one that stands for it, which may be itself */
function bestCopy(all, at) {
  const { identity } = all[at];
  let best = at;
  all.forEach((other, i) => {
    if (identity && other.identity === identity && worth(other) > worth(all[best])) best = i;
  });
  for (let i = best; identity && i >= 0 && all[i].identity === identity; i--) {
    if (worth(all[i]) === worth(all[best])) best = i;
  }
  return all[best];
}

/** @param {Kept[]} all newest first @returns {number[]} the numbers that the newest one's batch still lacks */
function missing(all) {
  const { of = 1 } = all[0], seen = new Map();
  for (const kept of all) {
    if (kept.of !== of || seen.has(kept.number)) break;
    seen.set(kept.number, kept.complete);
  }
  return Array.from({ length: of }, (_, i) => i + 1).filter((number) => of > 1 && !seen.get(number));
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
    /** @type {Map<Kept, Kept[]>} each entry, newest first, and all the copies that it stands for */
    this.kept = new Map();
    this.total = 0;
    this.newest = Infinity; // the time of the newest, once they have been loaded
    this.newsAt = -Infinity;
    this.arrivingAt = 0;
    this.keptVersion = -1; // of the incoming item, when the history last changed
  }

  /** @param {State} state @param {number} count */
  async load(state, count) {
    const { total, entries } = await this.backend.history(count), [latest] = entries;
    this.kept = new Map(entries.filter((kept, i) => bestCopy(entries, i) === kept).map((kept) => [kept, []]));
    entries.forEach((copy, i) => (this.kept.get(bestCopy(entries, i)) || []).push(copy));
    this.total = total - (entries.length - this.kept.size);
    this.keptVersion = state.incoming ? state.incoming.version : -1;
    const fresh = entries.filter(({ time_ms }) => time_ms > this.newest);
    this.newest = latest ? latest.time_ms : 0;
    if (fresh.length) this.newsAt = performance.now();
    for (const kept of fresh) {
      if (kept.kind === "sealed") this.unlocker.tryKnown(kept);
    }
  }

  forgetNews() {
    this.newsAt = -Infinity;
  }

  /** @param {State} state @returns {?[string, string]} what to say of the newest item while that is news */
  news({ incoming, line }) {
    const all = [...this.kept.keys()];
    if (!all.length || all[0].live || (incoming && !incoming.final) || performance.now() - this.newsAt > NEWS_MS) return null;
    const lacking = missing(all), next = line.listening === false ? "Open a longer recording." : "Keep listening.";
    if (lacking.length) return [`Still missing: ${listOf(lacking)} of ${all[0].of}. ${next}`, "bad"];
    return all[0].complete && line.listening !== false ? ["Got it. The sender can stop.", "good"] : null;
  }

  /** @param {Kept} kept @param {Kept[]} copies @returns {Entry} */
  entryOf(kept, copies) {
    const saving = { [`Save ${kept.kind === "sealed" ? "file" : kept.kind}`]: async () => save(await fileOf(kept)) };
    /** @type {Entry["actions"]} */
    const more = { ...(kept.kind === "text" || kept.kind === "sealed" ? saving : {}), "Send on": () => this.composer.forward(kept) };
    /** @type {Entry["actions"]} */
    const actions = kept.kind === "sealed" ? { Unlock: () => this.unlocker.unlock(kept) } : kept.kind === "text" ? {} : saving;
    if (kept.kind === "picture" && canShare(new File([], "a.png", { type: "image/png" }))) actions.Share = async () => share(await fileOf(kept));
    return {
      ...kept, key: `in ${kept.file} ${kept.time_ms}`, side: "in", about: about(kept), figures: figures(kept), status: receivedStatus(kept), actions, more,
      remove: () => Promise.all(copies.map(({ file }) => this.backend.ask("delete", { name: file }))),
    };
  }

  /** The incoming item has an entry until the history has it. That never comes if it has nothing to show.
   * @param {State} state @returns {Entry[]} */
  entries({ incoming }) {
    const entries = [...this.kept].map(([kept, copies]) => this.entryOf(kept, copies));
    const isLive = entries.length > 0 && entries[0].live;
    if (isLive) Object.assign(entries[0], { key: "in live", version: entries[0].time_ms });
    if (!incoming || (isLive && incoming.live)) return entries;
    const hasContent = incoming.width || incoming.complete;
    if (incoming.final && hasContent && incoming.version === this.keptVersion) return entries;
    const copies = entries.filter(({ identity }) => identity && identity === incoming.identity);
    if (incoming.final && copies.some(({ complete }) => complete)) return entries;
    if (!incoming.final || !this.arrivingAt) this.arrivingAt = Date.now();
    const others = entries.filter((entry) => entry.complete || !copies.includes(entry));
    return [...others, {
      ...incoming, kind: incoming.width ? "picture" : "", key: `arriving ${incoming.identity}`, side: "in", time_ms: this.arrivingAt,
      content: () => this.backend.incoming(), figures: figures(incoming), about: about(incoming),
      status: incoming.final ? receivedStatus(incoming) : arrivingStatus(incoming), progress: incoming.final ? undefined : incoming.progress, actions: {},
    }];
  }
}
